// SPDX-License-Identifier: GPL-2.0
#include <net/ip6_checksum.h>
#include <net/ip6_route.h>
#include <net/route.h>
#include <net/xfrm.h>

#include "core/index.h"

#include "answer.h"
#include "codec.h"
#include "origin.h"
#include "reply.h"
#include "responder.h"

static unsigned int message_len(const struct sk_buff *skb)
{
	return skb->len - skb_transport_offset(skb);
}

static void read_addresses(struct probe_request *req)
{
	const struct sk_buff *skb = req->skb;

	if (probe_is_ipv4(req)) {
		xecho_ipv4_prefix(&req->core.source, ip_hdr(skb)->saddr);
		xecho_ipv4_prefix(&req->destination, ip_hdr(skb)->daddr);
	} else {
		xecho_ipv6_prefix(&req->core.source, &ipv6_hdr(skb)->saddr);
		xecho_ipv6_prefix(&req->destination, &ipv6_hdr(skb)->daddr);
	}
}

static bool is_unicast(const struct probe_request *req)
{
	const struct sk_buff *skb = req->skb;
	const struct in6_addr *source;

	if (skb->pkt_type == PACKET_BROADCAST ||
	    skb->pkt_type == PACKET_MULTICAST)
		return false;
	/*
	 * Input routing has refused most bad IPv4 sources, and the route lookup
	 * for the reply refuses the rest.
	 */
	if (probe_is_ipv4(req))
		return skb_rtable(skb)->rt_type == RTN_LOCAL;
	source = &ipv6_hdr(skb)->saddr;
	return ipv6_unicast_destination(skb) && !ipv6_addr_any(source) &&
	       !ipv6_addr_is_multicast(source) && !ipv6_addr_v4mapped(source);
}

static bool ipsec_admits(const struct probe_request *req)
{
	return probe_is_ipv4(req) ?
		       xfrm4_policy_check(NULL, XFRM_POLICY_IN, req->skb) :
		       xfrm6_policy_check(NULL, XFRM_POLICY_IN, req->skb);
}

/*
 * The reply's checksum is derived from the request's, so that is verified here
 * whatever the device claims.
 */
static bool checksum_is_right(const struct probe_request *req)
{
	struct sk_buff *skb = req->skb;
	unsigned int len = message_len(skb);
	__wsum sum = 0;

	/*
	 * A virtual machine may leave the checksum for us to fill in, at an
	 * offset of its choice. We do so only at the ICMP checksum field,
	 * because writing anywhere else could change a query that the policy
	 * has admitted.
	 */
	if (skb->ip_summed == CHECKSUM_PARTIAL &&
	    skb->csum_start == skb->transport_header &&
	    skb->csum_offset == PROBE_CHECKSUM &&
	    (skb_is_gso(skb) || skb_checksum_help(skb)))
		return false;
	if (!probe_is_ipv4(req))
		sum = ~csum_unfold(csum_ipv6_magic(&ipv6_hdr(skb)->saddr,
						   &ipv6_hdr(skb)->daddr, len,
						   IPPROTO_ICMPV6, 0));
	return !csum_fold(
		skb_checksum(skb, skb_transport_offset(skb), len, sum));
}

static enum xecho_verdict admit(const struct probe_responder *responder,
				struct probe_request *req)
{
	const struct net_device *origin = probe_origin(req, &responder->vrfs);
	struct sk_buff *skb = req->skb;
	unsigned int len = message_len(skb);
	enum xecho_verdict verdict;

	if (!origin)
		return XECHO_VERDICT_UNKNOWN_ORIGIN;
	req->core.link = xecho_link_find(req->core.state, origin->ifindex);
	if (!is_unicast(req))
		return XECHO_VERDICT_NOT_UNICAST;
	if (!ipsec_admits(req))
		return XECHO_VERDICT_IPSEC;
	if (len < PROBE_EXTENSION)
		return XECHO_VERDICT_TRUNCATED;
	if (!pskb_may_pull(skb, skb_transport_offset(skb) +
					min_t(u32, len, PROBE_PAYLOAD)))
		return XECHO_VERDICT_NO_MEMORY;
	req->core.kinds = probe_kinds(skb_transport_header(skb), len);

	verdict = xecho_admit_policy(&req->core);
	if (verdict)
		return verdict;
	if (!checksum_is_right(req))
		return XECHO_VERDICT_BAD_CHECKSUM;
	return xecho_admit_rate(&req->core);
}

static enum xecho_verdict answer(const struct probe_responder *responder,
				 struct probe_request *req)
{
	struct sk_buff *skb = req->skb;

	if (skb_linearize_cow(skb))
		return XECHO_VERDICT_NO_MEMORY;
	xecho_probe_answer(&req->core, skb_transport_header(skb),
			   message_len(skb), probe_sees_destination(req));
	return probe_reply(responder->routes, req);
}

void probe_respond(const struct probe_responder *responder,
		   const struct xecho_state *state, struct sk_buff *skb,
		   enum xecho_af family)
{
	struct probe_request req = {
		.core.state = state,
		.core.family = family,
		.core.kinds = XECHO_KINDS_PROBE,
		.skb = skb,
	};

	read_addresses(&req);
	xecho_account(&req.core,
		      admit(responder, &req) ?: answer(responder, &req));
	if (req.skb)
		kfree_skb_reason(req.skb, SKB_DROP_REASON_NETFILTER_DROP);
}
