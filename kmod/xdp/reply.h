/* SPDX-License-Identifier: GPL-2.0 */
/* A reply's headers, written over or before those of its request. */
#ifndef _XECHO_XDP_REPLY_H
#define _XECHO_XDP_REPLY_H

#include "clnp/wire/llc.h"

#include "frame.h"

/* Turns the IP header of a PROBE request into its reply's. */
static inline void xecho_frame_reverse_ip(const struct xecho_frame *frame)
{
	u8 *ip = frame->packet;

	if (frame->family == XECHO_AF_IPV4) {
		probe_put_ipv4_header(ip, ip);
		put_unaligned_le16(~probe_fold(probe_sum(ip, PROBE_IPV4_SIZE)),
				   ip + PROBE_IPV4_CHECKSUM);
	} else {
		probe_put_ipv6_header(ip, ip);
	}
}

/* For a reply that has taken its request's place, so that only the addresses change. */
static inline void xecho_frame_reverse_ethernet(const struct xecho_frame *frame,
						const u8 *own)
{
	memcpy(frame->start, frame->start + FRAME_SOURCE, ETH_ALEN);
	memcpy(frame->start + FRAME_SOURCE, own, ETH_ALEN);
}

/*
 * Writes the Ethernet header, any VLAN tag and the LLC header before a CLNP
 * PDU, and sets @frame->start. @to and @from must not point into those bytes.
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
