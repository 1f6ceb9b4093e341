// SPDX-License-Identifier: GPL-2.0
/*
 * blast LINK COUNT < FRAMES
 *
 * Sends COUNT frames, taking those given in turn, and prints when it began and
 * ended in nanoseconds. Each frame follows its length in two big-endian bytes.
 */
#include <err.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>

#define MAX_FRAMES 4096
#define BATCH 50

static unsigned char input[1 << 20];
static struct iovec frames[MAX_FRAMES];
static struct mmsghdr messages[MAX_FRAMES + BATCH];

static size_t read_frames(void)
{
	size_t size = fread(input, 1, sizeof(input), stdin);
	size_t at = 0, count = 0;

	while (at + 2 <= size && count < MAX_FRAMES) {
		frames[count].iov_len = input[at] << 8 | input[at + 1];
		frames[count].iov_base = &input[at + 2];
		at += 2 + frames[count++].iov_len;
	}
	if (!count || at != size)
		errx(2, "wanted 1 to %d whole frames", MAX_FRAMES);
	/* Repeated, so that a batch may start at any frame. */
	for (size_t i = 0; i < count + BATCH; i++) {
		messages[i].msg_hdr.msg_iov = &frames[i % count];
		messages[i].msg_hdr.msg_iovlen = 1;
	}
	return count;
}

/* Protocol 0: the socket receives nothing, so replies cost it nothing. */
static int open_link(const char *name)
{
	struct sockaddr_ll link = { .sll_family = AF_PACKET,
				    .sll_ifindex = (int)if_nametoindex(name) };
	int fd = socket(AF_PACKET, SOCK_RAW, 0);
	int on = 1;

	if (fd < 0 || bind(fd, (struct sockaddr *)&link, sizeof(link)) ||
	    setsockopt(fd, SOL_PACKET, PACKET_QDISC_BYPASS, &on, sizeof(on)))
		err(2, "%s", name);
	return fd;
}

static long long now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(int argc, char **argv)
{
	size_t count, total, sent = 0;
	long long began;
	int fd;

	if (argc != 3)
		errx(2, "usage: blast LINK COUNT < FRAMES");
	total = strtoul(argv[2], NULL, 10);
	count = read_frames();
	fd = open_link(argv[1]);

	began = now();
	while (sent < total) {
		int done = sendmmsg(fd, &messages[sent % count],
				    total - sent < BATCH ? total - sent : BATCH,
				    0);

		if (done < 0)
			err(2, "sendmmsg");
		sent += done;
	}
	printf("%lld %lld\n", began, now());
	return 0;
}
