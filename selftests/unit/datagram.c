// SPDX-License-Identifier: GPL-2.0
/* Datagrams and ICMP errors on loopback, while the wall clock is being set. */
#include <errno.h>
#include <poll.h>
#include <unistd.h>
#include "lib/datagram.h"
#include "lib/ktap.h"

static int64_t wall_step;

int64_t __real_clock_wall(void);
int64_t __wrap_clock_wall(void);

int64_t __wrap_clock_wall(void)
{
	return __real_clock_wall() + wall_step;
}

static int open_udp(union ip_addr *addr)
{
	int fd = socket(AF_INET, SOCK_DGRAM, 0);
	socklen_t len = sizeof(*addr);

	CHECK(parse_ip("127.0.0.1", addr));
	CHECK(!datagram_setup(fd, AF_INET) && !bind(fd, &addr->sa, len) &&
	      !getsockname(fd, &addr->sa, &len));
	return fd;
}

static void await(int fd, short events)
{
	CHECK_EQ(poll(&(struct pollfd){ fd, events, 0 }, 1, 60000), 1);
}

TEST(arrival_time_ignores_a_step_of_the_wall_clock)
{
	union ip_addr self;
	int fd = open_udp(&self);
	struct datagram d;
	char byte;

	for (wall_step = -3600 * SEC; wall_step <= 3600 * SEC;
	     wall_step += 7200 * SEC) {
		int64_t before = clock_now();

		CHECK(!datagram_send(fd, "x", 1, &self));
		await(fd, POLLIN);
		CHECK(datagram_receive(fd, &byte, 1, &d));
		CHECK(d.received >= before && d.received <= clock_now());
		CHECK(d.ttl > 0 && !d.error && ip_equal(&d.from, &self));
	}
	close(fd);
}

TEST(an_icmp_error_fails_no_later_send)
{
	union ip_addr self, closed;
	int fd = open_udp(&self), other = open_udp(&closed);
	struct datagram d;
	char byte;

	/* Connected to itself, it keeps the port and takes nothing from us. */
	CHECK(!connect(other, &closed.sa, ip_socklen(&closed)));
	CHECK(!datagram_send(fd, "1", 1, &closed));
	await(fd, POLLERR);
	CHECK_EQ(datagram_send(fd, "2", 1, &self), 0);
	CHECK(datagram_receive(fd, &byte, 1, &d));
	if (!d.error)
		CHECK(datagram_receive(fd, &byte, 1, &d));
	CHECK(byte == '1' && d.error == ECONNREFUSED);
	CHECK_EQ(ip_port(&d.to), ip_port(&closed));
	CHECK_STR(datagram_error_text(&d), "port unreachable");
	close(fd);
	close(other);
}
