// SPDX-License-Identifier: GPL-2.0
/*
 * The benchmark's client:
 *
 *	load UNICAST-FD MULTICAST-FD MILLISECONDS SERVER:PORT {SOURCE HEX}...
 *
 * keeps a window of these requests at the server, and prints how many it sent
 * and how many Echo Replies came on each socket.
 * It polls, since a client on another host would not make
 * the server's CPU pay for waking it.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include "lib/addr.h"
#include "lib/parse.h"

/* Fits the default receive buffer, so that neither server drops any. */
#define WINDOW 128
#define BATCH 32
#define SIZE 256
#define STALL (10 * SEC)

static void point(struct mmsghdr *msg, struct iovec *iov)
{
	*msg = (struct mmsghdr){ .msg_hdr = { .msg_iov = iov,
					      .msg_iovlen = 1 } };
}

static int replies(int fd)
{
	static char buf[BATCH][SIZE];
	struct mmsghdr msg[BATCH];
	struct iovec iov[BATCH];
	int count, good = 0;

	for (int i = 0; i < BATCH; i++) {
		iov[i] = (struct iovec){ buf[i], SIZE };
		point(&msg[i], &iov[i]);
	}
	count = recvmmsg(fd, msg, BATCH, MSG_DONTWAIT, NULL);
	for (int i = 0; i < count; i++)
		good += buf[i][0] == 'A';
	return good;
}

struct request {
	_Alignas(struct cmsghdr)
		uint8_t control[CMSG_SPACE(sizeof(struct in6_pktinfo))];
	uint8_t data[SIZE];
	struct iovec iov;
};

static void prepare(struct mmsghdr *msg, struct request *r,
		    union ip_addr *server, char **words)
{
	struct cmsghdr *c = (void *)r->control;
	union ip_addr source;

	if (!parse_ip(words[0], &source) ||
	    !parse_hex(words[1], r->data, SIZE, &r->iov.iov_len))
		die("expected a source address and a request in hex");
	if (source.sa.sa_family == AF_INET) {
		c->cmsg_len = CMSG_LEN(sizeof(struct in_pktinfo));
		c->cmsg_level = SOL_IP;
		c->cmsg_type = IP_PKTINFO;
		((struct in_pktinfo *)CMSG_DATA(c))->ipi_spec_dst =
			source.in.sin_addr;
	} else {
		c->cmsg_len = CMSG_LEN(sizeof(struct in6_pktinfo));
		c->cmsg_level = SOL_IPV6;
		c->cmsg_type = IPV6_PKTINFO;
		((struct in6_pktinfo *)CMSG_DATA(c))->ipi6_addr =
			source.in6.sin6_addr;
	}
	r->iov.iov_base = r->data;
	point(msg, &r->iov);
	msg->msg_hdr.msg_name = server;
	msg->msg_hdr.msg_namelen = ip_socklen(server);
	msg->msg_hdr.msg_control = c;
	msg->msg_hdr.msg_controllen = c->cmsg_len;
}

static int number(const char *text)
{
	uint64_t value;

	if (!parse_uint(text, 0, INT32_MAX, &value))
		die("%s is not a number", text);
	return value;
}

int main(int argc, char **argv)
{
	int64_t sent = 0, unicast = 0, multicast = 0, now, end, heard;
	struct mmsghdr msg[WINDOW + BATCH];
	static struct request requests[WINDOW + BATCH];
	int given = (argc - 5) / 2;
	int unicast_fd, multicast_fd;
	union ip_addr server;

	if (given < 1 || given > WINDOW || !parse_ip_port(argv[4], 0, &server))
		die("usage: load FD FD MILLISECONDS SERVER:PORT {SOURCE HEX}...");
	for (int i = 0; i < WINDOW + BATCH; i++)
		prepare(&msg[i], &requests[i], &server,
			argv + 5 + 2 * (i % given));
	unicast_fd = number(argv[1]);
	multicast_fd = number(argv[2]);
	heard = now = clock_now();
	end = now + number(argv[3]) * MSEC;
	while (now < end ||
	       (unicast + multicast < 2 * sent && now < heard + STALL)) {
		int64_t before = unicast + multicast;

		if (now < end &&
		    2 * sent - unicast - multicast <= 2 * (WINDOW - BATCH)) {
			int count = sendmmsg(unicast_fd, msg + sent % given,
					     BATCH, 0);

			sent += count > 0 ? count : 0;
		}
		multicast += replies(multicast_fd);
		unicast += replies(unicast_fd);
		now = clock_now();
		if (unicast + multicast > before)
			heard = now;
	}
	printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", sent, unicast,
	       multicast);
	return 0;
}
