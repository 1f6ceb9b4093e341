// SPDX-License-Identifier: GPL-2.0
#include <linux/icmp.h>
#include <linux/security.h>
#include <net/ip.h>
#include <net/route.h>

#include "route.h"

/* Returns a reference, or an ERR_PTR(). */
static noinline struct dst_entry *
find_route(const struct probe_responder *responder, struct sk_buff *skb,
	   struct probe_flow flow, bool ipsec)
{
	struct net *net = responder->xn->net;
	struct flowi4 fl4 = {
		.flowi4_oif = flow.oif,
		.flowi4_mark = flow.mark,
		.flowi4_uid = responder->uid,
		.flowi4_proto = IPPROTO_ICMP,
		/* The input route has just shown that the address is ours. */
		.flowi4_flags = FLOWI_FLAG_ANYSRC,
		.saddr = ip_hdr(skb)->daddr,
		.daddr = ip_hdr(skb)->saddr,
		.fl4_icmp_type = ICMP_EXT_ECHOREPLY,
		.fl4_icmp_code = icmp_hdr(skb)->code,
	};
	struct rtable *rt;

	if (!fl4.daddr)
		return ERR_PTR(-EADDRNOTAVAIL);
	if (ipsec) {
		security_skb_classify_flow(skb, flowi4_to_flowi_common(&fl4));
		rt = ip_route_output_key(net, &fl4);
	} else {
		rt = __ip_route_output_key(net, &fl4);
	}
	if (IS_ERR(rt))
		return ERR_CAST(rt);
	/* A subnet's broadcast address as the source shows only now. */
	if (rt->rt_flags & (RTCF_BROADCAST | RTCF_MULTICAST)) {
		ip_rt_put(rt);
		return ERR_PTR(-EADDRNOTAVAIL);
	}
	return &rt->dst;
}

/* What dst_check() would ask, without its three calls. */
static __always_inline bool is_current(struct net *net,
				       const struct dst_entry *dst)
{
	const struct rtable *rt = container_of(dst, struct rtable, dst);

	return READ_ONCE(dst->obsolete) == DST_OBSOLETE_FORCE_CHK &&
	       rt->rt_genid == rt_genid_ipv4(net);
}

static __always_inline void put_header(struct sk_buff *skb, __be32 saddr,
				       __be32 daddr)
{
	/* The sum of the fields that a pseudo-header lacks, all of them fixed. */
	const u16 rest = (0x4500 + IP_DF + (MAXTTL << 8)) % 0xffff;

	*IPCB(skb) = (struct inet_skb_parm){};
	*(struct iphdr *)skb->data = (struct iphdr){
		.version = 4,
		.ihl = sizeof(struct iphdr) / 4,
		.tot_len = htons(skb->len),
		.frag_off = htons(IP_DF),
		.ttl = MAXTTL,
		.protocol = IPPROTO_ICMP,
		.check = csum_tcpudp_magic(saddr, daddr, skb->len, IPPROTO_ICMP,
					   csum_unfold((__force __sum16)htons(
						   rest))),
		.saddr = saddr,
		.daddr = daddr,
	};
}

/* As a raw socket sends a finished header: ip_local_out() would redo it. */
static __always_inline int output(struct net *net, struct sk_buff *skb)
{
	xecho_count_ip_request(net);
	skb->protocol = htons(ETH_P_IP);
	skb = l3mdev_ip_out(NULL, skb);
	if (unlikely(!skb))
		return 0;
	return NF_HOOK(NFPROTO_IPV4, NF_INET_LOCAL_OUT, net, NULL, skb, NULL,
		       skb_dst(skb)->dev, dst_output);
}

static __always_inline enum xecho_verdict
reply(const struct probe_responder *responder, struct probe_request *req)
{
	struct probe_route *route = &this_cpu_ptr(responder->routes)->ipv4;
	struct net *net = responder->xn->net;
	struct sk_buff *skb = req->skb;
	__be32 saddr = ip_hdr(skb)->daddr, daddr = ip_hdr(skb)->saddr;
	struct probe_flow flow = {
		.mark = IP4_REPLY_MARK(net, skb->mark),
		.oif = netif_is_l3_master(skb->dev) ? skb->dev->ifindex : 0,
	};
	bool ipsec = probe_ipsec_applies(net);
	struct dst_entry *dst;

	dst = ipsec ? NULL : probe_route_get(route, req, flow);
	if (unlikely(!dst || !is_current(net, dst))) {
		dst = find_route(responder, skb, flow, ipsec);
		if (IS_ERR(dst))
			return probe_route_error(PTR_ERR(dst));
		if (!ipsec)
			probe_route_set(route, req, flow, dst, 0);
	}
	probe_turn_around(req, sizeof(struct iphdr));
	put_header(skb, saddr, daddr);
	if (!probe_route_attach(skb, dst, !ipsec, flow, IPV4_MIN_MTU))
		return XECHO_VERDICT_TOO_BIG;
	return probe_sent(req, output(net, skb));
}

/* The input route refuses most other sources, and find_route() the rest. */
static __always_inline bool is_unicast(const struct sk_buff *skb)
{
	return probe_unicast_frame(skb) &&
	       skb_rtable(skb)->rt_type == RTN_LOCAL;
}

static noinline unsigned int respond(const struct probe_responder *responder,
				     struct sk_buff *skb)
{
	enum xecho_verdict verdict;
	struct probe_request req __uninitialized;

	/* In a VRF, skb->dev is the VRF by now. */
	if (!probe_begin(&req, responder, skb,
			 inet_sdif(skb) ?: skb->dev->ifindex))
		return NF_ACCEPT;
	req.core.family = XECHO_AF_IPV4;
	xecho_ipv4_prefix(&req.core.source, ip_hdr(skb)->saddr);
	xecho_ipv4_prefix(&req.destination, ip_hdr(skb)->daddr);

	if (!is_unicast(skb))
		verdict = XECHO_VERDICT_NOT_UNICAST;
	else if (!xfrm4_policy_check(NULL, XFRM_POLICY_IN, skb))
		verdict = XECHO_VERDICT_IPSEC;
	else
		verdict = probe_answer(&req, 0) ?: reply(responder, &req);
	return probe_end(&req, verdict);
}

/* The stack has reassembled fragments before this hook. */
unsigned int probe_ipv4_recognise(void *responder, struct sk_buff *skb,
				  const struct nf_hook_state *hook)
{
	if (likely(ip_hdr(skb)->protocol != IPPROTO_ICMP))
		return NF_ACCEPT;
	if (unlikely(!probe_hook_is_ready(skb)))
		return probe_recognise_again(responder, skb, hook);
	if (icmp_hdr(skb)->type != ICMP_EXT_ECHO)
		return NF_ACCEPT;
	return respond(responder, skb);
}
