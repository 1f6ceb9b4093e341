// SPDX-License-Identifier: GPL-2.0
#include <net/addrconf.h>
#include <net/ip6_fib.h>
#include <net/ip6_route.h>
#include <net/l3mdev.h>

#include "core/compat.h"

#include "ipv6.h"

static void read_address(struct in6_addr *address,
			 const struct xecho_xdp_request *req, int offset)
{
	memcpy(address, req->frame->packet + offset, sizeof(*address));
}

/* The link that holds the destination; NULL unless xecho_xdp_ipv6_is_local(). */
static struct net_device *find_holder(const struct xecho_xdp_request *req)
{
	__be32 first_word = get_unaligned((__be32 *)req->frame->packet);
	const struct xecho_link *link = req->core.link;
	struct flowi6 fl6 = {
		.flowi6_iif = link->ifindex,
		.flowi6_proto = IPPROTO_ICMPV6,
		.flowlabel = first_word & IPV6_FLOWINFO_MASK,
	};
	struct net_device *holder = NULL;
	const struct inet6_dev *idev;
	struct dst_entry *dst;
	int vrf;

	read_address(&fl6.saddr, req, PROBE_IPV6_SOURCE);
	read_address(&fl6.daddr, req, PROBE_IPV6_DESTINATION);
	/* A link can be given these addresses, but IP input treats them apart. */
	if (ipv6_addr_loopback(&fl6.daddr) ||
	    ipv6_addr_is_multicast(&fl6.daddr))
		return NULL;
	/*
	 * In a VRF, the stack routes a packet as if it came in on the VRF's
	 * device, unless its destination is link-local.
	 */
	if (link->domain.vrf && !rt6_need_strict(&fl6.daddr))
		fl6.flowi6_iif = link->domain.vrf;

	/* A tentative address has no local route yet. */
	dst = ip6_route_input_lookup(req->core.state->net, link->dev, &fl6,
				     NULL, RT6_LOOKUP_F_HAS_SADDR);
	vrf = l3mdev_master_ifindex_rcu(xecho_dst_dev(dst));
	idev = ip6_dst_idev(dst);
	if (!dst->error && !dst->lwtstate && idev &&
	    dst_rt6_info(dst)->rt6i_flags & RTF_LOCAL &&
	    (!vrf || vrf == link->domain.vrf))
		holder = idev->dev;
	dst_release(dst);
	return holder;
}

bool xecho_xdp_ipv6_is_local(const struct xecho_xdp_request *req)
{
	return find_holder(req);
}

/*
 * This is cheaper than rules_lead_to(), but does not apply every kind of rule.
 * So it is used only where there are no custom rules.
 */
static enum xecho_xdp_finding tables_lead_to(const struct net_device *dev,
					     struct net *net,
					     struct flowi6 *fl6)
{
	int flags = rt6_need_strict(&fl6->daddr) ? RT6_LOOKUP_F_IFACE : 0;
	struct fib6_result res = {};

	if (xecho_fib6_lookup(net, dev->ifindex, fl6, &res, flags) ||
	    res.fib6_type != RTN_UNICAST || res.fib6_flags & RTF_REJECT ||
	    res.nh->fib_nh_dev != dev || res.nh->fib_nh_lws)
		return XECHO_XDP_DOUBTFUL;
	return xecho_xdp_found_by(res.f6i->nh);
}

static enum xecho_xdp_finding rules_lead_to(const struct net_device *dev,
					    struct net *net, struct flowi6 *fl6)
{
	struct dst_entry *dst = ip6_route_output(net, NULL, fl6);
	const struct fib6_info *route =
		rcu_dereference(dst_rt6_info(dst)->from);
	bool plain = !dst->error && xecho_dst_dev(dst) == dev && !dst->lwtstate;

	dst_release(dst);
	return plain && route ? xecho_xdp_found_by(route->nh) :
				XECHO_XDP_DOUBTFUL;
}

enum xecho_xdp_finding
xecho_xdp_ipv6_leads_back(const struct xecho_xdp_request *req)
{
	const struct xecho_link *link = req->core.link;
	struct net *net = req->core.state->net;
	struct flowi6 fl6 = {
		.flowi6_oif = link->ifindex,
		.flowi6_uid = sock_net_uid(net, NULL),
		.flowi6_proto = IPPROTO_ICMPV6,
	};

	/*
	 * Every path carries the minimum MTU. A longer reply is left to the
	 * stack, so that we need not look the MTU up.
	 */
	if (req->frame->len > IPV6_MIN_MTU)
		return XECHO_XDP_DOUBTFUL;
	read_address(&fl6.saddr, req, PROBE_IPV6_DESTINATION);
	read_address(&fl6.daddr, req, PROBE_IPV6_SOURCE);
	if (!fib6_has_custom_rules(net))
		return tables_lead_to(link->dev, net, &fl6);
	/*
	 * Rules can match the output interface, so it must be the one that
	 * ipv6_oif() in icmp/route.c would choose.
	 */
	if (link->domain.vrf && !rt6_need_strict(&fl6.daddr)) {
		struct net_device *holder = find_holder(req);

		if (l3mdev_master_ifindex_rcu(holder) == link->domain.vrf)
			fl6.flowi6_oif = holder->ifindex;
	}
	return rules_lead_to(link->dev, net, &fl6);
}
