// SPDX-License-Identifier: GPL-2.0
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <net/ip.h>

#include "core/compat.h"

#include "peek.h"

void probe_peek_chain(const struct sk_buff *skb, u8 protocol, int offset,
		      struct probe_chain *chain)
{
	int count = 0;

	*chain = (struct probe_chain){ PROBE_FOUND_OTHER };
	while (protocol == NEXTHDR_HOP || probe_is_extension(protocol)) {
		/*
		 * Every extension header starts with the same two bytes, and is
		 * at least as long as a fragment header.
		 */
		union {
			struct ipv6_opt_hdr any;
			struct frag_hdr fragment;
		} copy, *header;

		/* The stack will drop it, whatever follows. */
		if (count++ > XECHO_EXTENSION_HEADERS_MAX)
			return;
		header = skb_header_pointer(skb, offset, sizeof(copy), &copy);
		if (!header)
			goto cut;
		if (protocol != NEXTHDR_FRAGMENT) {
			offset += ipv6_optlen(&header->any);
			protocol = header->any.nexthdr;
			continue;
		}
		/* A fragment within a fragment hides the type as well. */
		if (chain->fragmented)
			goto cut;
		chain->fragmented = header->fragment.frag_off &
				    htons(IP6_OFFSET | IP6_MF);
		chain->id = header->fragment.identification;
		if (header->fragment.frag_off & htons(IP6_OFFSET)) {
			chain->found = PROBE_FOUND_LATER_FRAGMENT;
			return;
		}
		/*
		 * The stack counts the earlier headers of whichever fragment
		 * arrives last, and that one may have fewer. So we count anew
		 * from here.
		 */
		count = 0;
		offset += sizeof(header->fragment);
		protocol = header->fragment.nexthdr;
	}
	if (protocol != IPPROTO_ICMPV6)
		return;
	if (offset >= skb->len)
		goto cut;
	if (probe_peek_type(skb, offset, ICMPV6_EXT_ECHO_REQUEST)) {
		chain->found = PROBE_FOUND_REQUEST;
		chain->message_len = skb->len - offset;
	}
	return;

cut:
	/*
	 * The headers are cut short. Unless more fragments are to come, the
	 * stack will drop the packet.
	 */
	if (chain->fragmented)
		chain->found = PROBE_FOUND_CUT;
}

static bool peek_ipv4(const struct sk_buff *skb, int offset)
{
	struct iphdr copy;
	const struct iphdr *ip;

	ip = skb_header_pointer(skb, offset, sizeof(copy), &copy);
	return ip && ip->protocol == IPPROTO_ICMP &&
	       !(ip->frag_off & htons(IP_OFFSET)) &&
	       probe_peek_type(skb, offset + ip->ihl * 4, ICMP_EXT_ECHO);
}

static bool peek_ipv6(const struct sk_buff *skb, int offset)
{
	struct probe_chain chain;
	const struct ipv6hdr *ip;
	struct ipv6hdr copy;

	ip = skb_header_pointer(skb, offset, sizeof(copy), &copy);
	if (!ip)
		return false;
	probe_peek_chain(skb, ip->nexthdr, offset + sizeof(copy), &chain);
	return chain.found == PROBE_FOUND_REQUEST;
}

bool probe_peek_frame(const struct sk_buff *skb)
{
	int offset = skb_network_offset(skb);

	if (offset < 0)
		return false;
	if (skb->protocol == htons(ETH_P_IP))
		return peek_ipv4(skb, offset);
	return skb->protocol == htons(ETH_P_IPV6) && peek_ipv6(skb, offset);
}
