/* SPDX-License-Identifier: GPL-2.0 */
/* Datagrams on a client's IP socket, with arrival time, TTL and ICMP errors. */
#ifndef XECHO_LIB_DATAGRAM_H
#define XECHO_LIB_DATAGRAM_H

#include "lib/addr.h"

struct datagram {
	size_t len; /* in the buffer; what did not fit is lost */
	union ip_addr from;
	int64_t received; /* by the kernel, on clock_now()'s clock */
	int ttl; /* or -1 */
	union ip_addr to; /* only if the caller turned PKTINFO on */
	unsigned int ifindex; /* where it arrived; this too needs PKTINFO */
	/*
	 * If not 0, this is an ICMP error about a datagram that we sent to @to,
	 * and the buffer holds as much of that datagram as was quoted.
	 */
	int error;
	uint8_t icmp_type, icmp_code;
	uint32_t mtu; /* with EMSGSIZE */
};

/*
 * Turns on timestamps, TTLs and ICMP errors, and asks for a large receive
 * buffer. Returns 0, or -1 with errno.
 */
int datagram_setup(int fd, int family);

/* Never blocks: false if nothing is waiting. */
bool datagram_receive(int fd, void *buf, size_t size, struct datagram *d);

/* Never blocks. Returns 0 or a negative errno, as a client's send() does. */
int datagram_send(int fd, const void *buf, size_t len, const union ip_addr *to);

/* An ICMP error in words, such as "host unreachable"; a static string. */
const char *datagram_error_text(const struct datagram *d);

#endif
