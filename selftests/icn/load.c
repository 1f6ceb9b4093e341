// SPDX-License-Identifier: GPL-2.0
/*
 * The benchmark's consumer and producer, on 127.0.0.1:
 *
 *	load ndn|ccnx FORWARDER CONSUMER PRODUCER PREFIXES MILLISECONDS
 *
 * keeps a window of Interests in flight through the forwarder's port, each for a
 * new name under a random one of the prefixes, answers each with 100 bytes, and
 * prints the exchanges completed and the nanoseconds taken. It builds packets from
 * templates of its own, so that its cost is the same for every forwarder.
 */
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "lib/addr.h"

#define WINDOW 128
#define PACKET_SIZE 512
#define PAYLOAD 100
#define STALL_MS 200

/* /site/NNNNNN/a/b/XXXXXXXX, whose digits and last component are filled in. */
#define NDN_NAME "\x07\x1e\x08\4site\x08\6NNNNNN\x08\1a\x08\1b\x08\x08XXXXXXXX"
#define CCNX_NAME \
	"\0\0\0\x28\0\1\0\4site\0\1\0\6NNNNNN\0\1\0\1a\0\1\0\1b\0\1\0\x08XXXXXXXX"
#define TEXT(literal)                                  \
	{                                              \
		(void *)(literal), sizeof(literal) - 1 \
	}

/* Data is its head, the name, its middle, and zeros up to its size. */
static const struct format {
	struct iovec interest, name, head, middle;
	size_t data_size;
} ndn = {
	TEXT("\x05\x2d" NDN_NAME "\x0a\4RRRR\x0c\2\x0f\xa0\x22\1\x40"),
	TEXT(NDN_NAME),
	TEXT("\x06\xb3"),
	TEXT("\x14\4\x19\2\x03\xe8\x15\x64"),
	2 + 0xb3,
}, ccnx = {
	TEXT("\1\0\0\x38\x40\0\0\x08\0\1\0\x2c" CCNX_NAME),
	TEXT(CCNX_NAME),
	TEXT("\1\1\0\xa0\0\0\0\x08\0\2\0\x94"),
	TEXT("\0\1\0\x64"),
	0xa0,
};

static const struct format *format;
static struct mmsghdr headers[WINDOW];
static struct iovec vectors[WINDOW];
static struct sockaddr_in sources[WINDOW];
static uint8_t packets[WINDOW][PACKET_SIZE];

static struct sockaddr_in address(const char *port)
{
	return (struct sockaddr_in){ .sin_family = AF_INET,
				     .sin_port = htons(strtoul(port, NULL, 10)),
				     .sin_addr.s_addr =
					     htonl(INADDR_LOOPBACK) };
}

static int open_socket(const char *port)
{
	int fd = socket(AF_INET, SOCK_DGRAM, 0), size = 1 << 20;
	struct sockaddr_in local = address(port);

	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	if (bind(fd, (void *)&local, sizeof(local)))
		die("cannot bind to port %s: %m", port);
	return fd;
}

static int receive(int fd)
{
	int count;

	for (int i = 0; i < WINDOW; i++)
		vectors[i].iov_len = PACKET_SIZE;
	count = recvmmsg(fd, headers, WINDOW, MSG_DONTWAIT, NULL);
	return count < 0 ? 0 : count;
}

static void ask(int fd, struct sockaddr_in to, int count, unsigned int prefixes)
{
	const struct iovec *template = &format->interest;

	for (int i = 0; i < count; i++) {
		uint8_t *packet = memcpy(packets[i], template->iov_base,
					 template->iov_len);
		uint8_t *digits = memchr(packet, 'N', template->iov_len);
		uint8_t *last = memchr(packet, 'X', template->iov_len);
		uint8_t *nonce = memchr(packet, 'R', template->iov_len);
		uint32_t unique[] = { random(), random() };

		for (int at = 6, prefix = random() % prefixes; at--;
		     prefix /= 10)
			digits[at] = '0' + prefix % 10;
		memcpy(last, unique, sizeof(unique));
		if (nonce)
			memcpy(nonce, unique, sizeof(*unique));
		vectors[i].iov_len = template->iov_len;
		sources[i] = to;
	}
	sendmmsg(fd, headers, count, 0);
}

/* Turns an Interest into its Data, inside the same PIT token if it has one. */
static size_t answer(uint8_t *packet, size_t len)
{
	static const uint8_t signature[] = { 0x16, 3, 0x1b, 1, 0, 0x17, 32 };
	const uint8_t *found = memmem(packet, len, format->name.iov_base, 10);
	uint8_t name[64], *data = packet, *end;

	if (!found)
		die("the forwarder sent something else");
	memcpy(name, found, format->name.iov_len);
	if (packet[0] == 100) {
		data += 4 + packet[3];
		*data++ = 80;
		*data++ = format->data_size;
		packet[1] = data - packet - 2 + format->data_size;
	}
	memset(data, 0, format->data_size);
	end = mempcpy(data, format->head.iov_base, format->head.iov_len);
	end = mempcpy(end, name, format->name.iov_len);
	end = mempcpy(end, format->middle.iov_base, format->middle.iov_len);
	if (format == &ndn)
		memcpy(end + PAYLOAD, signature, sizeof(signature));
	return data - packet + format->data_size;
}

static void produce(int fd)
{
	int count = receive(fd);

	for (int i = 0; i < count; i++)
		vectors[i].iov_len = answer(packets[i], headers[i].msg_len);
	if (count)
		sendmmsg(fd, headers, count, 0);
}

static int consume(int fd)
{
	int count = receive(fd);

	for (int i = 0; i < count; i++)
		if (headers[i].msg_len < format->data_size)
			die("the forwarder returned an Interest");
	return count;
}

int main(int argc, char **argv)
{
	struct pollfd fds[2] = { { .events = POLLIN }, { .events = POLLIN } };
	int64_t start = clock_now(), end, done = 0;
	unsigned int prefixes;
	int room = WINDOW;

	if (argc != 7)
		die("usage: load ndn|ccnx FORWARDER CONSUMER PRODUCER PREFIXES MILLISECONDS");
	format = strcmp(argv[1], "ndn") ? &ccnx : &ndn;
	fds[0].fd = open_socket(argv[3]);
	fds[1].fd = open_socket(argv[4]);
	prefixes = strtoul(argv[5], NULL, 10);
	end = start + strtol(argv[6], NULL, 10) * MSEC;
	srandom(start);
	for (int i = 0; i < WINDOW; i++) {
		vectors[i].iov_base = packets[i];
		headers[i].msg_hdr =
			(struct msghdr){ .msg_name = &sources[i],
					 .msg_namelen = sizeof(*sources),
					 .msg_iov = &vectors[i],
					 .msg_iovlen = 1 };
	}
	/* At the end it waits for those in flight, so the next run starts clean. */
	do {
		int count;

		if (room > 0 && clock_now() < end) {
			ask(fds[0].fd, address(argv[2]),
			    room < WINDOW ? room : WINDOW, prefixes);
			room = 0;
		}
		if (!poll(fds, 2, STALL_MS))
			room = WINDOW;
		produce(fds[1].fd);
		count = consume(fds[0].fd);
		done += count;
		room += count;
	} while (room < WINDOW || clock_now() < end);
	printf("%" PRId64 " %" PRId64 "\n", done, clock_now() - start);
	return 0;
}
