// SPDX-License-Identifier: GPL-2.0
/*
 * The benchmark's client: load UNICAST-FD MULTICAST-FD MILLISECONDS <REQUEST
 * keeps a window of requests at the server, and prints how many Echo Replies
 * came on each socket. It polls, since a client on another host would not make
 * the server's CPU pay for waking it.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>
#include "lib/util.h"

/* Fits the default receive buffer, so that neither server drops any. */
#define WINDOW 128
#define BATCH 32
#define SIZE 256
#define STALL (200 * MSEC)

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

int main(int argc, char **argv)
{
	int64_t sent = 0, unicast = 0, multicast = 0, now, end, heard;
	struct mmsghdr msg[BATCH];
	char request[SIZE];
	struct iovec iov = { request, 0 };
	ssize_t len = read(0, request, SIZE);

	if (argc != 4 || len <= 0)
		die("usage: load UNICAST-FD MULTICAST-FD MILLISECONDS <REQUEST");
	iov.iov_len = len;
	for (int i = 0; i < BATCH; i++)
		point(&msg[i], &iov);
	heard = now = clock_now();
	end = now + atoi(argv[3]) * MSEC;
	while (now < end || (multicast < sent && now < heard + STALL)) {
		int64_t before = unicast + multicast;

		if (now < end && sent - multicast <= WINDOW - BATCH) {
			int count = sendmmsg(atoi(argv[1]), msg, BATCH, 0);

			sent += count > 0 ? count : 0;
		}
		multicast += replies(atoi(argv[2]));
		unicast += replies(atoi(argv[1]));
		now = clock_now();
		if (unicast + multicast > before)
			heard = now;
	}
	printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", sent, unicast,
	       multicast);
	return 0;
}
