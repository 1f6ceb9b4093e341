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
#include "icmp/header.h"
#include "icmp/sum.h"

/* Offsets in the Ethernet header. */
enum {
	FRAME_SOURCE = 6,
	FRAME_TYPE = 12,
	FRAME_TAG_SIZE = 4,
};

struct xecho_frame {
	u8 *start;
	/* The IP header or the CLNP PDU. */
	u8 *packet;
	/* The length of the packet, without the frame's padding. */
	u32 len;
	/*
	 * The VLAN tag's EtherType, or 0 if there is no tag; and the tag's
	 * priority and VLAN ID.
	 */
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
static inline struct xecho_prefix
xecho_frame_address(const struct xecho_frame *frame, bool destination)
{
	const u8 *ip = frame->packet;
	struct xecho_prefix address;

	if (frame->family == XECHO_AF_IPV4) {
		ip += destination ? PROBE_IPV4_DESTINATION : PROBE_IPV4_SOURCE;
		xecho_ipv4_prefix(&address, get_unaligned((__be32 *)ip));
	} else {
		ip += destination ? PROBE_IPV6_DESTINATION : PROBE_IPV6_SOURCE;
		xecho_ipv6_prefix(&address, (const struct in6_addr *)ip);
	}
	return address;
}

/* Whether the ICMP checksum of a PROBE request is right. */
static inline bool xecho_frame_sum_is_right(const struct xecho_frame *frame)
{
	const u8 *ip = frame->packet;
	u32 from = PROBE_IPV4_SIZE;
	u64 sum = 0;

	/* IPv6 adds the length, the protocol and the addresses. */
	if (frame->family == XECHO_AF_IPV6) {
		sum = get_unaligned_le16(ip + PROBE_IPV6_LENGTH) +
		      (PROBE_ICMPV6 << 8);
		from = PROBE_IPV6_SOURCE;
	}
	return probe_sum_is_right(sum +
				  probe_sum(ip + from, frame->len - from));
}

#endif /* _XECHO_XDP_FRAME_H */
