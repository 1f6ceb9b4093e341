/* SPDX-License-Identifier: GPL-2.0 */
/* The IP header of a reply, as bytes, for the stack and for XDP alike. */
#ifndef _XECHO_ICMP_HEADER_H
#define _XECHO_ICMP_HEADER_H

#include "core/compat.h"

/* Offsets in the headers of IPv4, without options, and of IPv6. */
enum {
	PROBE_IPV4_TOS = 1,
	PROBE_IPV4_LENGTH = 2,
	PROBE_IPV4_ID = 4,
	PROBE_IPV4_FRAGMENT = 6,
	PROBE_IPV4_TTL = 8,
	PROBE_IPV4_PROTOCOL = 9,
	PROBE_IPV4_CHECKSUM = 10,
	PROBE_IPV4_SOURCE = 12,
	PROBE_IPV4_DESTINATION = 16,
	PROBE_IPV4_SIZE = 20,

	PROBE_IPV6_LENGTH = 4,
	PROBE_IPV6_PROTOCOL = 6,
	PROBE_IPV6_HOP_LIMIT = 7,
	PROBE_IPV6_SOURCE = 8,
	PROBE_IPV6_DESTINATION = 24,
	PROBE_IPV6_SIZE = 40,
};

#define PROBE_IPV4_PLAIN 0x45 /* version 4, and no options */
#define PROBE_IPV4_DONT_FRAGMENT 0x4000
#define PROBE_ICMP 1
#define PROBE_ICMPV6 58
/* The TTL or hop limit of a reply. */
#define PROBE_HOP_LIMIT 255

/*
 * These write at @ip the header of a reply to the packet at @request, which @ip
 * may overlap. They do not write the length, and IPv4's checksum is set to 0.
 */

static inline void probe_put_ipv4_header(u8 *ip, const u8 *request)
{
	u64 addresses = get_unaligned_le64(request + PROBE_IPV4_SOURCE);

	/* The TOS and the identification are 0. */
	put_unaligned_be16(PROBE_IPV4_PLAIN << 8, ip);
	put_unaligned_be32(PROBE_IPV4_DONT_FRAGMENT, ip + PROBE_IPV4_ID);
	put_unaligned_be32((u32)PROBE_HOP_LIMIT << 24 | PROBE_ICMP << 16,
			   ip + PROBE_IPV4_TTL);
	put_unaligned_le64(addresses << 32 | addresses >> 32,
			   ip + PROBE_IPV4_SOURCE);
}

static inline void probe_put_ipv6_header(u8 *ip, const u8 *request)
{
	u64 source[2], destination[2];

	memcpy(source, request + PROBE_IPV6_DESTINATION, sizeof(source));
	memcpy(destination, request + PROBE_IPV6_SOURCE, sizeof(destination));
	/* The traffic class and the flow label are 0. */
	put_unaligned_be32(6U << 28, ip);
	ip[PROBE_IPV6_PROTOCOL] = PROBE_ICMPV6;
	ip[PROBE_IPV6_HOP_LIMIT] = PROBE_HOP_LIMIT;
	memcpy(ip + PROBE_IPV6_SOURCE, source, sizeof(source));
	memcpy(ip + PROBE_IPV6_DESTINATION, destination, sizeof(destination));
}

#endif /* _XECHO_ICMP_HEADER_H */
