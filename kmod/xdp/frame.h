/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The frames that the fast path takes, as bytes. Anything that is not exactly
 * of these forms is left to the stack, which knows what to make of it.
 */
#ifndef _XECHO_XDP_FRAME_H
#define _XECHO_XDP_FRAME_H

#include <linux/if_ether.h>
#include <linux/types.h>
#include <linux/xecho.h>

#include "core/index.h"
#include "icmp/sum.h"

/* Offsets in the Ethernet header and in those of IP. */
enum {
	FRAME_SOURCE = 6,
	FRAME_TYPE = 12,
	FRAME_TAG_SIZE = 4,

	FRAME_IPV4_TOS = 1,
	FRAME_IPV4_LENGTH = 2,
	FRAME_IPV4_ID = 4,
	FRAME_IPV4_FRAGMENT = 6,
	FRAME_IPV4_TTL = 8,
	FRAME_IPV4_PROTOCOL = 9,
	FRAME_IPV4_CHECKSUM = 10,
	FRAME_IPV4_SOURCE = 12,
	FRAME_IPV4_DESTINATION = 16,
	FRAME_IPV4_SIZE = 20,

	FRAME_IPV6_LENGTH = 4,
	FRAME_IPV6_PROTOCOL = 6,
	FRAME_IPV6_HOP_LIMIT = 7,
	FRAME_IPV6_SOURCE = 8,
	FRAME_IPV6_DESTINATION = 24,
	FRAME_IPV6_SIZE = 40,
};

#define FRAME_ICMP 1
#define FRAME_ICMPV6 58
#define FRAME_IPV4_DONT_FRAGMENT 0x4000

struct xecho_frame {
	u8 *start;
	/* The IP header or the CLNP PDU. */
	u8 *packet;
	/* Of the packet, without the frame's padding. */
	u32 len;
	/* The VLAN tag's EtherType, or 0 if there is none; then its other half. */
	u16 tag_type;
	u16 tci;
	u8 family; /* enum xecho_af */
	/* For PROBE, the size of the IP header, which the message follows. */
	u8 header_len;
};

/*
 * Whether these bytes hold a CLNP PDU, or a whole PROBE request right behind a
 * sound IP header whose source could be a host's. One VLAN tag may come first.
 */
bool xecho_frame_recognise(struct xecho_frame *frame, u8 *start, u32 size);

/* One of the two addresses in the IP header of a PROBE request. */
static inline void xecho_frame_address(struct xecho_prefix *address,
				       const struct xecho_frame *frame,
				       bool destination)
{
	const u8 *ip = frame->packet;

	if (frame->family == XECHO_AF_IPV4) {
		ip += destination ? FRAME_IPV4_DESTINATION : FRAME_IPV4_SOURCE;
		xecho_ipv4_prefix(address, get_unaligned((__be32 *)ip));
	} else {
		ip += destination ? FRAME_IPV6_DESTINATION : FRAME_IPV6_SOURCE;
		xecho_ipv6_prefix(address, (const struct in6_addr *)ip);
	}
}

/* Whether the ICMP checksum of a PROBE request is right. */
static inline bool xecho_frame_sum_is_right(const struct xecho_frame *frame)
{
	const u8 *ip = frame->packet;
	u32 from = FRAME_IPV4_SIZE;
	u64 sum = 0;

	/* IPv6 adds the length, the protocol and the addresses. */
	if (frame->family == XECHO_AF_IPV6) {
		sum = get_unaligned_le16(ip + FRAME_IPV6_LENGTH) +
		      (FRAME_ICMPV6 << 8);
		from = FRAME_IPV6_SOURCE;
	}
	return probe_sum_is_right(sum +
				  probe_sum(ip + from, frame->len - from));
}

#endif /* _XECHO_XDP_FRAME_H */
