// SPDX-License-Identifier: GPL-2.0
#include <net/addrconf.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/l3mdev.h>
#include <net/route.h>

#include "core/index.h"

#include "origin.h"

/* The device that IP noted when it received the packet, or NULL if it is gone. */
static const struct net_device *noted_device(const struct probe_request *req)
{
	const struct sk_buff *skb = req->skb;

	return dev_get_by_index_rcu(req->core.state->net,
				    probe_is_ipv4(req) ? IPCB(skb)->iif :
							 IP6CB(skb)->iif);
}

/*
 * The VRF driver has replaced skb->dev with the VRF's device, so the link of
 * arrival has to be worked out.
 */
static const struct net_device *origin_in_vrf(const struct probe_request *req,
					      const struct probe_vrfs *vrfs)
{
	const struct net_device *vrf = req->skb->dev, *link;
	enum probe_entry entry = probe_vrf_entry(vrfs, req->skb);

	if (entry != PROBE_ENTRY_RECEIVED)
		return entry == PROBE_ENTRY_DIRECT ? vrf : NULL;
	link = noted_device(req);
	if (!link)
		return NULL;
	/*
	 * After SRv6 decapsulation, the noted device is the one that carried
	 * the outer packet. If it is not in this VRF, the VRF's device is the
	 * origin.
	 */
	return l3mdev_master_dev_rcu(link) == vrf ? link : vrf;
}

/*
 * Whether the source is an address of this host. A link-local source is looked
 * for on @holder, which is the result of noted_device().
 */
static bool has_our_source(const struct probe_request *req,
			   const struct net_device *holder)
{
	struct net *net = req->core.state->net;
	const struct in6_addr *source;

	if (probe_is_ipv4(req))
		return inet_addr_type(net, ip_hdr(req->skb)->saddr) ==
		       RTN_LOCAL;
	source = &ipv6_hdr(req->skb)->saddr;
	return ipv6_addr_loopback(source) ||
	       ipv6_chk_addr(net, source, holder, 0);
}

/*
 * The loopback link receives what this host sends itself. It also receives
 * others' packets from an MPLS label, from an ipvlan, and from a VRF whose
 * table has no route for them. Only the source address tells these apart.
 * Forging one of our addresses gains nothing, since the reply then goes to this
 * host.
 */
static const struct net_device *origin_on_lo(const struct probe_request *req,
					     const struct probe_vrfs *vrfs)
{
	const struct net_device *lo = req->skb->dev,
				*holder = noted_device(req);

	if (!holder)
		return NULL;
	/*
	 * For a link-local destination, IPv6 notes the link that holds the
	 * address. If that link is in a VRF, the request comes from that VRF.
	 */
	if (has_our_source(req, holder))
		return l3mdev_master_dev_rcu(holder) ?: lo;
	/*
	 * The real link of arrival is lost. We can answer only if it makes no
	 * difference: there is no VRF, and the policy treats all links alike.
	 */
	if (READ_ONCE(vrfs->present) || req->core.state->policy->links_differ)
		return NULL;
	return lo;
}

const struct net_device *probe_origin(const struct probe_request *req,
				      const struct probe_vrfs *vrfs)
{
	const struct net_device *dev = req->skb->dev;
	/* A local route leads to its address's VRF, or else to lo. */
	const struct net_device *routed = xecho_dst_dev(skb_dst(req->skb));

	/*
	 * The state was chosen by the packet's route. If an ipvlan has given
	 * the packet a device of another namespace, the origin is unknown.
	 */
	if (!net_eq(dev_net(dev), req->core.state->net))
		return NULL;
	/*
	 * The packet was routed by the table of a VRF that its device is not
	 * in. SRv6 does that for a member of the VPN, but a routing rule can do
	 * it for an outsider, and we cannot tell which happened.
	 */
	if (netif_is_l3_master(routed) && routed != l3mdev_master_dev_rcu(dev))
		return NULL;
	if (netif_is_l3_master(dev))
		return origin_in_vrf(req, vrfs);
	if (dev->flags & IFF_LOOPBACK)
		return origin_on_lo(req, vrfs);
	return dev;
}

/* The device and the table of the route that makes a destination local. */
struct local_route {
	const struct net_device *dev;
	u32 table;
};

/*
 * An IPv4 packet's dst records neither the route's device nor its table, so the
 * lookup is repeated.
 */
static void find_ipv4_route(const struct probe_request *req,
			    struct local_route *route)
{
	struct net *net = req->core.state->net;
	const struct sk_buff *skb = req->skb;
	struct flowi4 fl4 = {
		.flowi4_iif = skb->dev->ifindex,
		.flowi4_mark = skb->mark,
		.flowi4_proto = IPPROTO_ICMP,
		.flowi4_uid = sock_net_uid(net, NULL),
		.saddr = ip_hdr(skb)->saddr,
		.daddr = ip_hdr(skb)->daddr,
	};
	struct fib_result found = {};

	if (fib_lookup(net, &fl4, &found, 0) || found.type != RTN_LOCAL ||
	    !FIB_RES_DEV(found))
		return;
	route->dev = FIB_RES_DEV(found);
	route->table = found.table->tb_id;
}

static void find_ipv6_route(const struct probe_request *req,
			    struct local_route *route)
{
	const struct rt6_info *rt = skb_rt6_info(req->skb);
	const struct fib6_info *from = rcu_dereference(rt->from);

	if (!from || !rt->rt6i_idev)
		return;
	route->dev = rt->rt6i_idev->dev;
	route->table = from->fib6_table->tb6_id;
}

bool probe_sees_destination(const struct probe_request *req)
{
	const struct xecho_state *state = req->core.state;
	const struct xecho_link *viewer = req->core.link;
	struct local_route route = {};
	const struct net_device *vrf;

	if (xecho_index_find(state, viewer, &req->destination))
		return true;

	/*
	 * No link of the domain has the address, but a local route for a whole
	 * prefix may cover it. It then belongs to that route's link.
	 */
	if (probe_is_ipv4(req))
		find_ipv4_route(req, &route);
	else
		find_ipv6_route(req, &route);
	if (!route.dev)
		route.dev = xecho_dst_dev(skb_dst(req->skb));
	/* In the table of a VRF, "dev lo" stands for that VRF. */
	vrf = l3mdev_master_dev_rcu(viewer->dev);
	if (vrf && route.dev->flags & IFF_LOOPBACK &&
	    route.table == l3mdev_fib_table_rcu(vrf))
		route.dev = vrf;
	return xecho_sees(viewer, xecho_link_find(state, route.dev->ifindex));
}
