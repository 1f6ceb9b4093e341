/* SPDX-License-Identifier: GPL-2.0 */
/* Each CPU's last route back, which serves a run of requests from one source. */
#ifndef _XECHO_ICMP_ROUTE_H
#define _XECHO_ICMP_ROUTE_H

#include <net/dst.h>
#include <net/xfrm.h>

#include "responder.h"

/* Besides the addresses, what a route may depend on. */
struct probe_flow {
	u32 mark;
	int oif;
};

struct probe_route {
	struct dst_entry *dst;
	struct xecho_prefix source;
	struct xecho_prefix destination;
	struct probe_flow flow;
	unsigned long jiffy;
	u32 cookie;
};

struct probe_routes {
	struct probe_route ipv4;
	struct probe_route ipv6;
};

/*
 * IPsec is asked about every reply, and nothing is cached: deleting a policy
 * can expose a stricter one, yet invalidates no route.
 */
static __always_inline bool probe_ipsec_applies(const struct net *net)
{
#ifdef CONFIG_XFRM
	return READ_ONCE(net->xfrm.policy_count[XFRM_POLICY_OUT]) ||
	       READ_ONCE(net->xfrm.policy_default[XFRM_POLICY_OUT]) ==
		       XFRM_USERPOLICY_BLOCK;
#else
	return false;
#endif
}

/* Both are of one IP version, which the compiler knows. */
static __always_inline bool
probe_same_address(const struct xecho_prefix *cached,
		   const struct xecho_prefix *address)
{
	return cached->word[0] == address->word[0] &&
	       (xecho_prefix_len(address) == 32 ||
		cached->word[1] == address->word[1]);
}

/*
 * The caller must still ask whether the route is current, which shows changes
 * of routes, rules, addresses and links at once. For what that cannot show,
 * such as a next hop that stops answering, an entry lasts only a jiffy.
 */
static __always_inline struct dst_entry *
probe_route_get(const struct probe_route *route,
		const struct probe_request *req, struct probe_flow flow)
{
	if (!probe_same_address(&route->source, &req->core.source) ||
	    !probe_same_address(&route->destination, &req->destination) ||
	    route->flow.mark != flow.mark || route->flow.oif != flow.oif ||
	    route->jiffy != jiffies)
		return NULL;
	return route->dst;
}

/* Takes over the reference to @dst. */
static __always_inline void probe_route_set(struct probe_route *route,
					    const struct probe_request *req,
					    struct probe_flow flow,
					    struct dst_entry *dst, u32 cookie)
{
	dst_release(route->dst);
	route->dst = dst;
	route->source = req->core.source;
	route->destination = req->destination;
	route->flow = flow;
	route->jiffy = jiffies;
	route->cookie = cookie;
}

static __always_inline enum xecho_verdict probe_route_error(long err)
{
	switch (err) {
	case -EPERM:
		return XECHO_VERDICT_IPSEC;
	case -EADDRNOTAVAIL:
		return XECHO_VERDICT_NOT_UNICAST;
	case -ENOBUFS:
	case -ENOMEM:
		return XECHO_VERDICT_NO_MEMORY;
	default:
		return XECHO_VERDICT_NO_ROUTE;
	}
}

/*
 * Gives the reply its route: the cache's, or one whose reference it takes.
 * Returns false if it does not fit, as it must leave in one piece.
 */
static __always_inline bool
probe_route_attach(struct sk_buff *skb, struct dst_entry *dst, bool cached,
		   struct probe_flow flow, unsigned int min_mtu)
{
	if (cached)
		skb_dst_set_noref(skb, dst);
	else
		skb_dst_set(skb, dst);
	skb->dev = dst->dev;
	skb->mark = flow.mark;
	return skb->len <= min_mtu || skb->len <= dst_mtu(dst);
}

#endif /* _XECHO_ICMP_ROUTE_H */
