// SPDX-License-Identifier: GPL-2.0
#include <linux/icmpv6.h>
#include <linux/security.h>
#include <net/ip6_checksum.h>
#include <net/ip6_route.h>
#include <net/ipv6.h>
#include <net/protocol.h>

#include "route.h"

/* Returns a reference, or an ERR_PTR(). */
static noinline struct dst_entry *
find_route(const struct probe_responder *responder, struct sk_buff *skb,
	   struct probe_flow flow, bool ipsec)
{
	struct net *net = responder->xn->net;
	struct flowi6 fl6 = {
		/* For our own packets, iif is the link that holds the address. */
		.flowi6_oif = ipv6_addr_loopback(&ipv6_hdr(skb)->saddr) ?
				      skb->dev->ifindex :
				      flow.oif,
		.flowi6_mark = flow.mark,
		.flowi6_uid = responder->uid,
		.flowi6_proto = IPPROTO_ICMPV6,
		.saddr = ipv6_hdr(skb)->daddr,
		.daddr = ipv6_hdr(skb)->saddr,
		.fl6_icmp_type = ICMPV6_EXT_ECHO_REPLY,
		.fl6_icmp_code = icmp6_hdr(skb)->icmp6_code,
	};
	struct dst_entry *dst = ip6_route_output(net, NULL, &fl6);
	int err = dst->error;

	if (err) {
		dst_release(dst);
		return ERR_PTR(err);
	}
	if (!ipsec)
		return dst;
	security_skb_classify_flow(skb, flowi6_to_flowi_common(&fl6));
	return xfrm_lookup(net, dst, flowi6_to_flowi(&fl6), NULL, 0);
}

static __always_inline enum xecho_verdict
reply(const struct probe_responder *responder, struct probe_request *req)
{
	struct probe_route *route = &this_cpu_ptr(responder->routes)->ipv6;
	struct net *net = responder->xn->net;
	struct sk_buff *skb = req->skb;
	const struct ipv6hdr header = {
		.version = 6,
		.nexthdr = IPPROTO_ICMPV6,
		.hop_limit = 255,
		.saddr = ipv6_hdr(skb)->daddr,
		.daddr = ipv6_hdr(skb)->saddr,
	};
	/* The link picks the VRF, and binds only a link-local address. */
	struct probe_flow flow = {
		.mark = IP6_REPLY_MARK(net, skb->mark),
		.oif = IP6CB(skb)->iif,
	};
	bool ipsec = probe_ipsec_applies(net);
	struct dst_entry *dst;

	dst = ipsec ? NULL : probe_route_get(route, req, flow);
	if (unlikely(!dst || !dst_check(dst, route->cookie))) {
		dst = find_route(responder, skb, flow, ipsec);
		if (IS_ERR(dst))
			return probe_route_error(PTR_ERR(dst));
		if (!ipsec)
			probe_route_set(route, req, flow, dst,
					rt6_get_cookie((struct rt6_info *)dst));
	}
	probe_turn_around(req, sizeof(header));
	*IP6CB(skb) = (struct inet6_skb_parm){};
	*(struct ipv6hdr *)skb->data = header;
	if (!probe_route_attach(skb, dst, !ipsec, flow, IPV6_MIN_MTU))
		return XECHO_VERDICT_TOO_BIG;
	return probe_sent(req, ip6_local_out(net, NULL, skb));
}

static bool is_unicast(const struct sk_buff *skb)
{
	const struct in6_addr *source = &ipv6_hdr(skb)->saddr;

	return probe_unicast_frame(skb) && ipv6_unicast_destination(skb) &&
	       !ipv6_addr_any(source) && !ipv6_addr_is_multicast(source) &&
	       !ipv6_addr_v4mapped(source);
}

static __wsum pseudo_header(const struct sk_buff *skb)
{
	return ~csum_unfold(
		csum_ipv6_magic(&ipv6_hdr(skb)->saddr, &ipv6_hdr(skb)->daddr,
				skb->len - skb_transport_offset(skb),
				IPPROTO_ICMPV6, 0));
}

static noinline unsigned int respond(const struct probe_responder *responder,
				     struct sk_buff *skb)
{
	enum xecho_verdict verdict;
	struct probe_request req __uninitialized;

	/* In a VRF, skb->dev is the VRF by now. */
	if (!probe_begin(&req, responder, skb,
			 inet6_sdif(skb) ?: skb->dev->ifindex))
		return NF_ACCEPT;
	req.core.family = XECHO_AF_IPV6;
	xecho_ipv6_prefix(&req.core.source, &ipv6_hdr(skb)->saddr);
	xecho_ipv6_prefix(&req.destination, &ipv6_hdr(skb)->daddr);

	if (!is_unicast(skb))
		verdict = XECHO_VERDICT_NOT_UNICAST;
	else if (!xfrm6_policy_check(NULL, XFRM_POLICY_IN, skb))
		verdict = XECHO_VERDICT_IPSEC;
	else
		verdict = probe_answer(&req, pseudo_header(skb)) ?:
				  reply(responder, &req);
	return probe_end(&req, verdict);
}

static u8 next_header(const struct sk_buff *skb)
{
	return skb_network_header(skb)[IP6CB(skb)->nhoff];
}

/* Hop-by-hop options are behind us. IPsec comes to the hook a second time. */
static bool is_extension(u8 protocol)
{
	return protocol == NEXTHDR_DEST || protocol == NEXTHDR_ROUTING ||
	       protocol == NEXTHDR_FRAGMENT;
}

/*
 * The stack handles extension headers, and with them reassembly, only after
 * this hook, and then hands a request straight to its own responder. So we
 * run the stack's handlers here, a step early. That validates the headers as
 * for any packet, leaves no second parser to be fooled, and spares forwarded
 * traffic a defragmenting hook. ip6_protocol_deliver_rcu() resumes at the
 * transport header and IP6CB(skb)->nhoff, wherever we leave them.
 */
static noinline unsigned int pass_extensions(void *responder,
					     struct sk_buff *skb,
					     const struct nf_hook_state *hook)
{
	skb_clear_delivery_time(skb);
	do {
		const struct inet6_protocol *extension =
			rcu_dereference(inet6_protos[next_header(skb)]);

		if (!extension || !pskb_pull(skb, skb_transport_offset(skb)))
			return NF_DROP;
		if (extension->handler(skb) <= 0)
			return NF_STOLEN;
		if (skb_headroom(skb) > SKB_MAX_RX_HEADROOM)
			return NF_DROP;
	} while (is_extension(next_header(skb)));

	__skb_push(skb, -skb_network_offset(skb));
	return probe_ipv6_recognise(responder, skb, hook);
}

unsigned int probe_ipv6_recognise(void *responder, struct sk_buff *skb,
				  const struct nf_hook_state *hook)
{
	u8 protocol = next_header(skb);

	if (likely(protocol != IPPROTO_ICMPV6 && !is_extension(protocol)))
		return NF_ACCEPT;
	if (unlikely(!probe_hook_is_ready(skb)))
		return probe_recognise_again(responder, skb, hook);
	if (unlikely(protocol != IPPROTO_ICMPV6))
		return pass_extensions(responder, skb, hook);
	if (icmp6_hdr(skb)->icmp6_type != ICMPV6_EXT_ECHO_REQUEST)
		return NF_ACCEPT;
	return respond(responder, skb);
}
