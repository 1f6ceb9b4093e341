// SPDX-License-Identifier: GPL-2.0
/*
 * Looking up routes costs more than all the rest of an answer, and a router is
 * polled by the same hosts again and again. So each CPU remembers the flows
 * whose lookups have succeeded, in a table of fixed size. A collision only
 * means that the lookups are repeated.
 */
#include <linux/hash.h>
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>
#include <net/l3mdev.h>

#include "flows.h"
#include "ipv4.h"
#include "ipv6.h"
#include "routing.h"

#define FLOWS 4096

/*
 * Some changes alter neither the version nor the generation that a flow holds:
 * a route from a router advertisement can expire, and the setting
 * ignore_routes_with_linkdown can change. So a flow is trusted only this long.
 */
#define FLOW_LIFETIME HZ

/*
 * What the lookups depend on. A change of the policy, a link, an address or a
 * route changes @version or @routes, so no older flow is equal to a new one.
 */
struct flow {
	/* All zero if the flow stands for its destination alone. */
	u64 source[2];
	u64 destination[2];
	unsigned long version;
	u64 routes;
	int ifindex;
	/* IPv4's TOS, or the first word of IPv6's header. */
	u32 class;
};

struct known_flow {
	struct flow flow;
	/*
	 * When it was found. Keeping only 32 bits of jiffies makes an entry fit
	 * in one cache line.
	 */
	u32 found;
	/*
	 * Every known flow is delivered to this host. This says that its reply
	 * would also leave on the link of arrival.
	 */
	bool answerable;
};

static DEFINE_PER_CPU(void *, known_flows);

int __init xecho_xdp_routing_init(void)
{
	return xecho_flows_alloc(&known_flows,
				 FLOWS * sizeof(struct known_flow));
}

void xecho_xdp_routing_exit(void)
{
	xecho_flows_free(&known_flows);
}

/*
 * Call this only if link_takes_ip(). With ipv6.disable=1, there is no rt6_stats
 * to read.
 */
static struct flow flow_of(const struct xecho_xdp_request *req)
{
	const struct net *net = req->core.state->net;
	const u8 *ip = req->frame->packet;
	struct flow flow = {
		.source = { req->core.source.word[0],
			    req->core.source.word[1] },
		.version = req->version,
		.ifindex = req->core.link->ifindex,
	};

	if (xecho_xdp_is_ipv4(req)) {
		flow.destination[0] =
			get_unaligned_le32(ip + PROBE_IPV4_DESTINATION);
		flow.routes = rt_genid_ipv4(net);
		flow.class = ip[PROBE_IPV4_TOS];
	} else {
		flow.destination[0] =
			get_unaligned_le64(ip + PROBE_IPV6_DESTINATION);
		flow.destination[1] =
			get_unaligned_le64(ip + PROBE_IPV6_DESTINATION + 8);
		/*
		 * Deleting an IPv6 route does not change the generation, so the
		 * number of routes is included too.
		 */
		flow.routes = (u64)rt_genid_ipv6(net) << 32 |
			      READ_ONCE(net->ipv6.rt6_stats->fib_rt_entries);
		flow.class = get_unaligned_be32(ip);
	}
	return flow;
}

static struct known_flow *slot_of(const struct flow *flow)
{
	u64 sum = flow->source[0] + flow->source[1] + flow->destination[0] +
		  flow->destination[1] + flow->ifindex;

	return (struct known_flow *)this_cpu_read(known_flows) +
	       hash_32(sum + (sum >> 32), ilog2(FLOWS));
}

/* Returns NULL if @flow is not known. */
static const struct known_flow *recall(const struct flow *flow)
{
	const struct known_flow *slot = slot_of(flow);
	const struct flow *known = &slot->flow;
	bool same = known->source[0] == flow->source[0] &&
		    known->source[1] == flow->source[1] &&
		    known->destination[0] == flow->destination[0] &&
		    known->destination[1] == flow->destination[1] &&
		    known->version == flow->version &&
		    known->routes == flow->routes &&
		    known->ifindex == flow->ifindex &&
		    known->class == flow->class;

	return same && (u32)jiffies - slot->found < FLOW_LIFETIME ? slot : NULL;
}

static void remember(const struct flow *flow, bool answerable)
{
	/* On a real-time kernel, one request can preempt another. */
	if (!IS_ENABLED(CONFIG_PREEMPT_RT))
		*slot_of(flow) = (struct known_flow){ *flow, jiffies,
						      answerable };
}

/* Rules, and IPv6 routes with a source prefix, can treat each source differently. */
static bool rules_see_source(const struct xecho_xdp_request *req)
{
	const struct net *net = req->core.state->net;

	if (xecho_xdp_is_ipv4(req))
		return fib4_has_custom_rules(net);
	return fib6_has_custom_rules(net) || fib6_routes_require_src(net);
}

static struct flow destination_of(const struct xecho_xdp_request *req)
{
	struct flow flow = flow_of(req);

	flow.source[0] = flow.source[1] = 0;
	/* An IPv4 route can name a TOS, but only rules look at IPv6's class. */
	if (!xecho_xdp_is_ipv4(req))
		flow.class = U32_MAX;
	return flow;
}

/*
 * This and look_up_flow() are out of line, so that a request of a known flow
 * does not pay for their local variables.
 */
static noinline bool look_up_destination(const struct xecho_xdp_request *req)
{
	struct flow flow = destination_of(req);
	struct xecho_prefix address;

	/*
	 * Read the flow's version and generation before the lookups, so that a
	 * change during them invalidates the flow.
	 */
	smp_rmb();
	address = xecho_frame_address(req->frame, true);
	if (!xecho_index_find(req->core.state, req->core.link, &address) ||
	    !(xecho_xdp_is_ipv4(req) ? xecho_xdp_ipv4_is_local(req) :
				       xecho_xdp_ipv6_is_local(req)))
		return false;
	if (!rules_see_source(req))
		remember(&flow, false);
	return true;
}

/*
 * A destination is remembered only while no rule looks at sources. Adding a
 * rule changes the generation of routes, so older entries stop matching.
 */
static bool is_local(const struct xecho_xdp_request *req)
{
	struct flow flow = destination_of(req);

	return recall(&flow) || look_up_destination(req);
}

/* Whether the request is delivered; with @answer, also whether it is answerable. */
static noinline bool look_up_flow(const struct xecho_xdp_request *req,
				  bool answer)
{
	enum xecho_xdp_finding finding = XECHO_XDP_LASTING;
	struct flow flow = flow_of(req);

	/*
	 * Read the flow's version and generation before the lookups, so that a
	 * change during them invalidates the flow.
	 */
	smp_rmb();
	if (!is_local(req))
		return false;
	if (xecho_xdp_is_ipv4(req))
		finding = answer ? xecho_xdp_ipv4_leads_back(req) :
				   xecho_xdp_ipv4_takes_source(req);
	else if (answer)
		finding = xecho_xdp_ipv6_leads_back(req);
	if (finding == XECHO_XDP_LASTING)
		remember(&flow, answer);
	return finding != XECHO_XDP_DOUBTFUL;
}

static bool link_takes_ip(const struct xecho_xdp_request *req)
{
	const struct xecho_link *link = req->core.link;
	const struct inet6_dev *idev;

	if (xecho_xdp_ipsec_applies(req->core.state->net))
		return false;
	if (link->domain.vrf) {
		const struct net_device *vrf = l3mdev_master_dev_rcu(link->dev);

		if (!vrf || !netif_running(vrf))
			return false;
	}
	if (xecho_xdp_is_ipv4(req))
		return __in_dev_get_rcu(link->dev);
	idev = __in6_dev_get(link->dev);
	return idev && !READ_ONCE(idev->cnf.disable_ipv6);
}

/*
 * Whether delivery depends on the source, so that each source needs a route
 * lookup of its own.
 */
static bool source_matters(const struct xecho_xdp_request *req)
{
	if (!xecho_xdp_is_ipv4(req))
		return rules_see_source(req);
	/*
	 * Without a lookup, we recognise our own addresses by the index, which
	 * searches only one domain. With labels there may be several.
	 */
	return xecho_xdp_ipv4_routes_source(req) ||
	       req->core.state->policy->labels;
}

bool xecho_xdp_is_delivered(const struct xecho_xdp_request *req)
{
	const struct xecho_request *core = &req->core;

	if (!link_takes_ip(req))
		return false;
	if (source_matters(req)) {
		struct flow flow = flow_of(req);

		return recall(&flow) || look_up_flow(req, false);
	}
	/* IPv6 takes a packet from one of our own addresses, and IPv4 does not. */
	if (xecho_xdp_is_ipv4(req) &&
	    xecho_index_find(core->state, core->link, &core->source))
		return false;
	return is_local(req);
}

/*
 * Every path carries the minimum MTU, so only a longer reply depends on the MTU
 * of its route.
 */
static bool is_short(const struct xecho_xdp_request *req)
{
	return req->frame->len <=
	       (xecho_xdp_is_ipv4(req) ? IPV4_MIN_MTU : IPV6_MIN_MTU);
}

bool xecho_xdp_is_answerable(const struct xecho_xdp_request *req)
{
	if (!link_takes_ip(req))
		return false;
	if (is_short(req)) {
		struct flow flow = flow_of(req);
		const struct known_flow *known = recall(&flow);

		if (known && known->answerable)
			return true;
	}
	return look_up_flow(req, true);
}
