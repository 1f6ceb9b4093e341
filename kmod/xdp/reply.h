/* SPDX-License-Identifier: GPL-2.0 */
/* A reply's headers, written over or before those of its request. */
#ifndef _XECHO_XDP_REPLY_H
#define _XECHO_XDP_REPLY_H

#include "clnp/wire/llc.h"
#include "icmp/codec.h"

#include "frame.h"

static inline void xecho_frame_reverse_ipv4(u8 *ip)
{
	u64 addresses = get_unaligned_le64(ip + FRAME_IPV4_SOURCE);

	ip[FRAME_IPV4_TOS] = 0;
	/* The identification is 0, and so for now is the checksum. */
	put_unaligned_be32(FRAME_IPV4_DONT_FRAGMENT, ip + FRAME_IPV4_ID);
	put_unaligned_be32((u32)PROBE_HOP_LIMIT << 24 | FRAME_ICMP << 16,
			   ip + FRAME_IPV4_TTL);
	put_unaligned_le64(addresses << 32 | addresses >> 32,
			   ip + FRAME_IPV4_SOURCE);
	put_unaligned_le16(~probe_fold(probe_sum(ip, FRAME_IPV4_SIZE)),
			   ip + FRAME_IPV4_CHECKSUM);
}

static inline void xecho_frame_reverse_ipv6(u8 *ip)
{
	u8 *source = ip + FRAME_IPV6_SOURCE,
	   *destination = ip + FRAME_IPV6_DESTINATION;
	u64 high = get_unaligned_le64(source),
	    low = get_unaligned_le64(source + 8);

	/* The traffic class and the flow label are cleared. */
	put_unaligned_be32(6U << 28, ip);
	ip[FRAME_IPV6_HOP_LIMIT] = PROBE_HOP_LIMIT;
	memcpy(source, destination, sizeof(struct in6_addr));
	put_unaligned_le64(high, destination);
	put_unaligned_le64(low, destination + 8);
}

/* Turns the IP header of a PROBE request into its reply's. */
static inline void xecho_frame_reverse_ip(const struct xecho_frame *frame)
{
	if (frame->family == XECHO_AF_IPV4)
		xecho_frame_reverse_ipv4(frame->packet);
	else
		xecho_frame_reverse_ipv6(frame->packet);
}

/* For a reply that has taken its request's place, so that only the addresses change. */
static inline void xecho_frame_reverse_ethernet(const struct xecho_frame *frame,
						const u8 *own)
{
	memcpy(frame->start, frame->start + FRAME_SOURCE, ETH_ALEN);
	memcpy(frame->start + FRAME_SOURCE, own, ETH_ALEN);
}

/*
 * Writes all that comes before a CLNP PDU, and sets @frame->start. Neither
 * address may lie where that goes.
 */
static inline void xecho_frame_wrap_clnp(struct xecho_frame *frame,
					 const u8 *to, const u8 *from)
{
	u8 *at = frame->packet - CLNP_LLC_SIZE;

	memcpy(at, CLNP_LLC, CLNP_LLC_SIZE);
	at -= sizeof(__be16);
	put_unaligned_be16(clnp_length_or_type(frame->len), at);
	if (frame->tag_type) {
		at -= FRAME_TAG_SIZE;
		put_unaligned_be32((u32)frame->tag_type << 16 | frame->tci, at);
	}
	at -= FRAME_TYPE;
	memcpy(at, to, ETH_ALEN);
	memcpy(at + FRAME_SOURCE, from, ETH_ALEN);
	frame->start = at;
}

#endif /* _XECHO_XDP_REPLY_H */
