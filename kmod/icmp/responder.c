// SPDX-License-Identifier: GPL-2.0
/* The less common turns of responder.h, kept out of line. */
#include "responder.h"

bool probe_has_type_in_pages(const struct sk_buff *skb, u8 type)
{
	u8 found;

	return !skb_copy_bits(skb, skb_transport_offset(skb), &found, 1) &&
	       found == type;
}

bool probe_sum_is_right(struct sk_buff *skb, __wsum pseudo_header)
{
	unsigned int offset = skb_transport_offset(skb);

	if (skb->ip_summed == CHECKSUM_PARTIAL &&
	    (skb_is_gso(skb) || skb_checksum_help(skb)))
		return false;
	return !csum_fold(
		skb_checksum(skb, offset, skb->len - offset, pseudo_header));
}

unsigned int probe_recognise_in_task(void *responder, struct sk_buff *skb,
				     const struct nf_hook_state *hook)
{
	unsigned int verdict;

	local_bh_disable();
	verdict = hook->pf == NFPROTO_IPV4 ?
			  probe_ipv4_recognise(responder, skb, hook) :
			  probe_ipv6_recognise(responder, skb, hook);
	local_bh_enable();
	return verdict;
}
