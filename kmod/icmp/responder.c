// SPDX-License-Identifier: GPL-2.0
#include <linux/if_vlan.h>
#include <net/checksum.h>

#include "lookup.h"
#include "responder.h"

/*
 * Summed here whatever the device claims: the reply's checksum is derived
 * from the request's, which must therefore be right.
 */
static bool checksum_is_right(struct sk_buff *skb, __wsum sum)
{
	unsigned int offset = skb_transport_offset(skb);

	if (unlikely(skb->ip_summed == CHECKSUM_PARTIAL) &&
	    (skb_is_gso(skb) || skb_checksum_help(skb)))
		return false;
	if (likely(!skb_is_nonlinear(skb)))
		sum = csum_partial(skb->data + offset, skb->len - offset, sum);
	else
		sum = skb_checksum(skb, offset, skb->len - offset, sum);
	return !csum_fold(sum);
}

static enum xecho_verdict admit(struct probe_request *req, __wsum pseudo_header)
{
	struct sk_buff *skb = req->skb;
	unsigned int offset = skb_transport_offset(skb);
	unsigned int len = skb->len - offset;
	enum xecho_verdict verdict;

	if (unlikely(len < PROBE_EXTENSION))
		return XECHO_VERDICT_TRUNCATED;
	if (!pskb_may_pull(skb, offset + min_t(u32, len, PROBE_PAYLOAD)))
		return XECHO_VERDICT_NO_MEMORY;
	req->core.kinds = probe_kinds(skb->data + offset, len);

	verdict = xecho_admit_policy(&req->core);
	if (verdict)
		return verdict;
	if (!checksum_is_right(skb, pseudo_header))
		return XECHO_VERDICT_BAD_CHECKSUM;
	return xecho_admit_rate(&req->core);
}

/* Unless the verdict is silence, leaves the ICMP reply in the skb. */
enum xecho_verdict probe_answer(struct probe_request *req, __wsum pseudo_header)
{
	struct probe_result result = { .code = PROBE_MALFORMED };
	enum xecho_verdict verdict = admit(req, pseudo_header);
	struct sk_buff *skb = req->skb;
	struct probe_query query;
	u8 *message;

	if (verdict)
		return verdict;
	if (skb_linearize_cow(skb))
		return XECHO_VERDICT_NO_MEMORY;
	message = skb_transport_header(skb);
	if (probe_parse(&query, message, skb_tail_pointer(skb) - message))
		result = probe_look_up(req, &query);
	probe_make_reply(message, result);
	return XECHO_VERDICT_ANSWERED;
}

/*
 * Makes a received skb look like one that this host has just built, and
 * returns the room for its IP header. Options and extension headers go.
 */
void *probe_turn_around(struct sk_buff *skb, unsigned int header_len)
{
	__skb_pull(skb, skb_transport_offset(skb) - header_len);
	skb_reset_network_header(skb);

	skb_orphan(skb);
	skb_scrub_packet(skb, true);
	memset(skb->cb, 0, sizeof(skb->cb));
	skb_clear_hash(skb);
	skb_set_queue_mapping(skb, 0);
	skb_reset_redirect(skb);
	__vlan_hwaccel_clear_tag(skb);
	if (unlikely(skb_is_gso(skb)))
		skb_gso_reset(skb);
	skb->ip_summed = CHECKSUM_NONE;
	skb->encapsulation = 0;
	skb->priority = 0;
	return skb->data;
}
