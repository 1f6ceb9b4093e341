// SPDX-License-Identifier: GPL-2.0
/* The less common turns of responder.h, kept out of line. */
#include "responder.h"

bool probe_sum_is_right(struct sk_buff *skb, __wsum pseudo_header)
{
	unsigned int offset = skb_transport_offset(skb);

	/*
	 * A virtual machine may leave the checksum to us, and says where it
	 * goes. Anywhere else it would rewrite a query that has been admitted.
	 */
	if (skb->ip_summed == CHECKSUM_PARTIAL &&
	    skb->csum_start == skb->transport_header &&
	    skb->csum_offset == PROBE_CHECKSUM &&
	    (skb_is_gso(skb) || skb_checksum_help(skb)))
		return false;
	return !csum_fold(
		skb_checksum(skb, offset, skb->len - offset, pseudo_header));
}

unsigned int probe_recognise_again(void *responder, struct sk_buff *skb,
				   const struct nf_hook_state *hook)
{
	unsigned int verdict;

	if (skb_transport_offset(skb) >= skb->len)
		return NF_ACCEPT;
	if (!pskb_may_pull(skb, skb_transport_offset(skb) + 1))
		return NF_DROP;
	local_bh_disable();
	verdict = hook->pf == NFPROTO_IPV4 ?
			  probe_ipv4_recognise(responder, skb, hook) :
			  probe_ipv6_recognise(responder, skb, hook);
	local_bh_enable();
	return verdict;
}
