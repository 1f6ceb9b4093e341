// SPDX-License-Identifier: GPL-2.0
#include <linux/inetdevice.h>
#include <net/inet_dscp.h>
#include <net/ip.h>
#include <net/ip_fib.h>
#include <net/l3mdev.h>
#include <net/nexthop.h>

#include "ipv4.h"

static __be32 address_at(const struct xecho_xdp_request *req, int offset)
{
	return get_unaligned((__be32 *)(req->frame->packet + offset));
}

static u8 dscp_of(const struct xecho_xdp_request *req)
{
	return req->frame->packet[PROBE_IPV4_TOS] & INET_DSCP_MASK;
}

bool xecho_xdp_ipv4_is_local(const struct xecho_xdp_request *req)
{
	const struct xecho_link *link = req->core.link;
	struct net *net = req->core.state->net;
	struct fib_result res;
	struct flowi4 fl4;
	int vrf;

	flowi4_init_output(&fl4, 0, 0, dscp_of(req), RT_SCOPE_UNIVERSE,
			   IPPROTO_ICMP, 0,
			   address_at(req, PROBE_IPV4_DESTINATION),
			   address_at(req, PROBE_IPV4_SOURCE), 0, 0,
			   sock_net_uid(net, NULL));
	fl4.flowi4_iif = link->ifindex;
	/* A link can be given these addresses, but IP input treats them apart. */
	if (ipv4_is_loopback(fl4.daddr) || ipv4_is_zeronet(fl4.daddr) ||
	    ipv4_is_multicast(fl4.daddr) || ipv4_is_lbcast(fl4.daddr))
		return false;
	if (fib_lookup(net, &fl4, &res, 0) || res.type != RTN_LOCAL ||
	    res.nhc->nhc_lwtstate)
		return false;
	vrf = l3mdev_master_ifindex_rcu(res.nhc->nhc_dev);
	return !vrf || vrf == link->domain.vrf;
}

static bool is_plain_hop(const struct fib_nh_common *hop,
			 const struct net_device *dev)
{
	return hop && hop->nhc_dev == dev && !hop->nhc_lwtstate &&
	       !(hop->nhc_flags & RTNH_F_DEAD);
}

static void flow_to_source(struct flowi4 *fl4,
			   const struct xecho_xdp_request *req, int oif,
			   u8 dscp)
{
	flowi4_init_output(fl4, oif, 0, dscp, RT_SCOPE_UNIVERSE, IPPROTO_ICMP,
			   0, address_at(req, PROBE_IPV4_SOURCE),
			   address_at(req, PROBE_IPV4_DESTINATION), 0, 0,
			   sock_net_uid(req->core.state->net, NULL));
}

/*
 * Whether the route for @fl4 has a next hop on the request's link, with no
 * encapsulation. If so, @res->nhc is that hop.
 */
static enum xecho_xdp_finding route_back(const struct xecho_xdp_request *req,
					 struct flowi4 *fl4,
					 struct fib_result *res)
{
	unsigned int i;

	if (fib_lookup(req->core.state->net, fl4, res, 0) ||
	    res->type != RTN_UNICAST)
		return XECHO_XDP_DOUBTFUL;
	for (i = 0; !is_plain_hop(res->nhc, req->core.link->dev); i++) {
		if (i >= fib_info_num_path(res->fi))
			return XECHO_XDP_DOUBTFUL;
		res->nhc = fib_info_nhc(res->fi, i);
	}
	return xecho_xdp_found_by(res->fi->nh);
}

/* These are the conditions of fib_validate_source(). */
bool xecho_xdp_ipv4_routes_source(const struct xecho_xdp_request *req)
{
	struct in_device *in_dev = __in_dev_get_rcu(req->core.link->dev);
	struct net *net = req->core.state->net;

	return !in_dev || IN_DEV_RPFILTER(in_dev) ||
	       fib4_has_custom_rules(net) ||
	       net->ipv4.fib_has_custom_local_routes ||
	       fib_num_tclassid_users(net);
}

enum xecho_xdp_finding
xecho_xdp_ipv4_takes_source(const struct xecho_xdp_request *req)
{
	struct fib_result res;
	struct flowi4 fl4;

	flow_to_source(&fl4, req, 0, dscp_of(req));
	fl4.flowi4_l3mdev = req->core.link->domain.vrf;
	return route_back(req, &fl4, &res);
}

/*
 * Whether the reply is sure to fit the path. A next hop with exceptions may
 * have learned a path MTU. We do not look that up, so only the minimum is sure
 * there.
 */
static bool fits(const struct xecho_xdp_request *req,
		 const struct fib_result *res)
{
	u32 len = req->frame->len;

	return len <= IPV4_MIN_MTU ||
	       (len <= READ_ONCE(req->core.link->dev->mtu) &&
		len <= (res->fi->fib_mtu ?: len) &&
		!rcu_access_pointer(res->nhc->nhc_exceptions));
}

enum xecho_xdp_finding
xecho_xdp_ipv4_leads_back(const struct xecho_xdp_request *req)
{
	int vrf = req->core.link->domain.vrf;
	enum xecho_xdp_finding finding;
	struct fib_result res;
	struct flowi4 fl4;

	flow_to_source(&fl4, req, vrf, 0);
	finding = route_back(req, &fl4, &res);
	if (!finding || !fits(req, &res))
		return XECHO_XDP_DOUBTFUL;
	/*
	 * rp_filter's lookup differs from the one above in two ways: it has the
	 * request's DSCP, and rules see it come into a VRF rather than go out
	 * of one. So it has to be made separately only with a DSCP or a VRF.
	 */
	if (vrf || dscp_of(req))
		return min(finding, xecho_xdp_ipv4_takes_source(req));
	return finding;
}
