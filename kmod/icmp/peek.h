/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Telling PROBE requests from other packets. Most packets are none of our
 * business, so nothing here changes one or its skb.
 */
#ifndef _XECHO_ICMP_PEEK_H
#define _XECHO_ICMP_PEEK_H

#include <net/ipv6.h>

enum probe_found {
	PROBE_FOUND_OTHER,
	/* A request, or the first fragment of one. */
	PROBE_FOUND_REQUEST,
	/* A first fragment that ends before it says what it carries. */
	PROBE_FOUND_CUT,
	/* Any fragment but the first. It does not show what it is part of. */
	PROBE_FOUND_LATER_FRAGMENT,
};

/* What lies behind a packet's IPv6 extension headers. */
struct probe_chain {
	enum probe_found found;
	bool fragmented;
	/* If @fragmented, the identification that the fragments share. */
	__be32 id;
	/* For a request, how many bytes of the packet the ICMP message has. */
	unsigned int message_len;
};

/* The headers that the stack handles after netfilter's input hook. */
static inline bool probe_is_extension(u8 protocol)
{
	return protocol == NEXTHDR_DEST || protocol == NEXTHDR_ROUTING ||
	       protocol == NEXTHDR_FRAGMENT;
}

/* Whether the byte at @offset is there, and is @type. */
static inline bool probe_peek_type(const struct sk_buff *skb, int offset,
				   u8 type)
{
	u8 copy;
	const u8 *seen = skb_header_pointer(skb, offset, 1, &copy);

	return seen && *seen == type;
}

/* Follows the headers from the one of type @protocol at @offset. */
void probe_peek_chain(const struct sk_buff *skb, u8 protocol, int offset,
		      struct probe_chain *chain);

/* For a frame that IP has not parsed: whether it starts a request. */
bool probe_peek_frame(const struct sk_buff *skb);

#endif /* _XECHO_ICMP_PEEK_H */
