// SPDX-License-Identifier: GPL-2.0
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <linux/security.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/l3mdev.h>
#include <net/route.h>
#include <net/xfrm.h>

#include "core/compat.h"
#include "core/ipsec.h"

#include "route.h"

/* Besides the addresses, what a route may depend on. */
struct flow {
	u32 mark;
	int oif;
};

struct cached_route {
	struct dst_entry *dst;
	struct xecho_prefix source;
	struct xecho_prefix destination;
	struct flow flow;
	unsigned long jiffy;
	u32 cookie;
};

struct probe_routes {
	struct cached_route ipv4;
	struct cached_route ipv6;
};

struct probe_routes __percpu *probe_routes_new(void)
{
	return alloc_percpu_gfp(struct probe_routes, XECHO_GFP);
}

void probe_routes_free(struct probe_routes __percpu *routes)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		dst_release(per_cpu_ptr(routes, cpu)->ipv4.dst);
		dst_release(per_cpu_ptr(routes, cpu)->ipv6.dst);
	}
	free_percpu(routes);
}

/*
 * The output interface for the reply's route lookup. It selects the VRF and
 * matches "oif" rules, but forces the reply onto that link only if the
 * request's source is link-local.
 */
static int ipv6_oif(const struct probe_request *req)
{
	const struct sk_buff *skb = req->skb;
	const struct in6_addr *source = &ipv6_hdr(skb)->saddr;
	const struct xecho_link *link = req->core.link;
	const struct net_device *dev, *holder;

	dev = rt6_need_strict(source) ? link->dev : skb->dev;
	if (!netif_is_l3_master(dev) && !(dev->flags & IFF_LOOPBACK))
		return dev->ifindex;
	/*
	 * For lo or a VRF's device, a ping's reply uses the link that holds the
	 * request's destination. We do the same, unless that link would take
	 * the reply into another VRF.
	 */
	holder = ip6_dst_idev(skb_dst(skb))->dev;
	if (ipv6_addr_loopback(source) ||
	    l3mdev_master_ifindex_rcu(holder) != link->domain.vrf)
		return link->ifindex;
	return holder->ifindex;
}

static struct flow flow_of(const struct probe_request *req)
{
	const struct net *net = req->core.state->net;
	const struct sk_buff *skb = req->skb;

	if (probe_is_ipv4(req))
		return (struct flow){ IP4_REPLY_MARK(net, skb->mark),
				      req->core.link->domain.vrf };
	return (struct flow){ IP6_REPLY_MARK(net, skb->mark), ipv6_oif(req) };
}

/* Returns a reference, or an ERR_PTR(). */
static struct dst_entry *look_up_ipv4(struct net *net, struct sk_buff *skb,
				      struct flow flow, bool ipsec)
{
	struct flowi4 fl4 = {
		.flowi4_oif = flow.oif,
		.flowi4_mark = flow.mark,
		.flowi4_uid = sock_net_uid(net, NULL),
		.flowi4_proto = IPPROTO_ICMP,
		/* The input route has just shown that the address is ours. */
		.flowi4_flags = FLOWI_FLAG_ANYSRC,
		.saddr = ip_hdr(skb)->daddr,
		.daddr = ip_hdr(skb)->saddr,
	};
	struct rtable *rt;

	if (!fl4.daddr)
		return ERR_PTR(-EADDRNOTAVAIL);
	rt = __ip_route_output_key(net, &fl4);
	if (IS_ERR(rt))
		return ERR_CAST(rt);
	/*
	 * Only this lookup shows whether the request's source was a subnet's
	 * broadcast address.
	 */
	if (rt->rt_flags & (RTCF_BROADCAST | RTCF_MULTICAST)) {
		ip_rt_put(rt);
		return ERR_PTR(-EADDRNOTAVAIL);
	}
	if (!ipsec)
		return &rt->dst;
	/*
	 * The ICMP type and code share their place in the flow with the ports,
	 * so a routing rule would take them for a port. They are therefore set
	 * only after the route lookup, for IPsec.
	 */
	fl4.fl4_icmp_type = ICMP_EXT_ECHOREPLY;
	fl4.fl4_icmp_code = icmp_hdr(skb)->code;
	fl4.flowi4_oif = xecho_dst_dev(&rt->dst)->ifindex;
	security_skb_classify_flow(skb, flowi4_to_flowi_common(&fl4));
	return xfrm_lookup_route(net, &rt->dst, flowi4_to_flowi(&fl4), NULL, 0);
}

/* Returns a reference, or an ERR_PTR(). */
static struct dst_entry *look_up_ipv6(struct net *net, struct sk_buff *skb,
				      struct flow flow, bool ipsec)
{
	struct flowi6 fl6 = {
		.flowi6_oif = flow.oif,
		.flowi6_mark = flow.mark,
		.flowi6_uid = sock_net_uid(net, NULL),
		.flowi6_proto = IPPROTO_ICMPV6,
		.saddr = ipv6_hdr(skb)->daddr,
		.daddr = ipv6_hdr(skb)->saddr,
	};
	struct dst_entry *dst = ip6_route_output(net, NULL, &fl6);
	int err = dst->error;

	if (err) {
		dst_release(dst);
		return ERR_PTR(err);
	}
	if (!ipsec)
		return dst;
	fl6.fl6_icmp_type = ICMPV6_EXT_ECHO_REPLY;
	fl6.fl6_icmp_code = icmp6_hdr(skb)->icmp6_code;
	security_skb_classify_flow(skb, flowi6_to_flowi_common(&fl6));
	return xfrm_lookup(net, dst, flowi6_to_flowi(&fl6), NULL, 0);
}

static enum xecho_verdict verdict_for(long err)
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
 * dst_check() shows a change of routes, rules, addresses or links at once. For
 * what it cannot show, such as a next hop that stops answering, an entry lasts
 * only a jiffy.
 */
static bool cache_serves(const struct cached_route *cache,
			 const struct probe_request *req, struct flow flow)
{
	return xecho_prefix_equal(&cache->source, &req->core.source) &&
	       xecho_prefix_equal(&cache->destination, &req->destination) &&
	       cache->flow.mark == flow.mark && cache->flow.oif == flow.oif &&
	       cache->jiffy == jiffies && dst_check(cache->dst, cache->cookie);
}

/* Takes over the reference to @dst. */
static void cache_store(struct cached_route *cache,
			const struct probe_request *req, struct flow flow,
			struct dst_entry *dst)
{
	dst_release(cache->dst);
	cache->dst = dst;
	cache->source = req->core.source;
	cache->destination = req->destination;
	cache->flow = flow;
	cache->jiffy = jiffies;
	if (!probe_is_ipv4(req))
		cache->cookie = rt6_get_cookie((struct rt6_info *)dst);
}

enum xecho_verdict probe_route_find(struct probe_routes __percpu *routes,
				    const struct probe_request *req,
				    struct probe_way *way)
{
	struct probe_routes *own = this_cpu_ptr(routes);
	bool ipv4 = probe_is_ipv4(req);
	struct cached_route *cache = ipv4 ? &own->ipv4 : &own->ipv6;
	struct net *net = req->core.state->net;
	bool ipsec = xecho_ipsec_applies(net, XFRM_POLICY_OUT);
	struct flow flow = flow_of(req);

	/*
	 * The cache is not used with IPsec, because deleting a policy can
	 * expose a stricter one without invalidating any route. Nor is it used
	 * on a real-time kernel, where one request can preempt another.
	 */
	way->cached = !ipsec && !IS_ENABLED(CONFIG_PREEMPT_RT);
	way->mark = flow.mark;
	if (way->cached && cache_serves(cache, req, flow)) {
		way->dst = cache->dst;
		return XECHO_VERDICT_ANSWERED;
	}
	way->dst = ipv4 ? look_up_ipv4(net, req->skb, flow, ipsec) :
			  look_up_ipv6(net, req->skb, flow, ipsec);
	if (IS_ERR(way->dst))
		return verdict_for(PTR_ERR(way->dst));
	if (way->cached)
		cache_store(cache, req, flow, way->dst);
	return XECHO_VERDICT_ANSWERED;
}
