// SPDX-License-Identifier: GPL-2.0
#include <linux/inetdevice.h>
#include <net/addrconf.h>

#include "lookup.h"

/* The operational state lags the carrier by up to a second, so ask both. */
static bool is_active(const struct net_device *dev)
{
	return netif_running(dev) && netif_carrier_ok(dev) &&
	       netif_oper_up(dev) && !netif_dormant(dev);
}

static bool runs_ipv4(const struct net_device *dev)
{
	struct in_device *in_dev = __in_dev_get_rcu(dev);

	if (!in_dev)
		return false;
	if (rcu_access_pointer(in_dev->ifa_list))
		return true;
	/* An unnumbered router link. A port forwards frames, not packets. */
	return IN_DEV_FORWARD(in_dev) && !netif_is_any_bridge_port(dev) &&
	       !netif_is_lag_port(dev);
}

static bool runs_ipv6(const struct net_device *dev)
{
	struct inet6_dev *idev = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifa;

	if (!idev || READ_ONCE(idev->cnf.disable_ipv6))
		return false;
	list_for_each_entry_rcu(ifa, &idev->addr_list, if_list) {
		u32 flags = READ_ONCE(ifa->flags);

		if (!(flags & IFA_F_DADFAILED) &&
		    (!(flags & IFA_F_TENTATIVE) || flags & IFA_F_OPTIMISTIC))
			return true;
	}
	return false;
}

static u8 link_flags(const struct net_device *dev)
{
	if (!is_active(dev))
		return 0;
	return PROBE_ACTIVE | (runs_ipv4(dev) ? PROBE_IPV4 : 0) |
	       (runs_ipv6(dev) ? PROBE_IPV6 : 0);
}

static void add_if_visible(const struct xecho_request *req,
			   const struct xecho_link *link,
			   struct xecho_match *match)
{
	if (link && xecho_same_domain(&link->domain, &req->link->domain))
		xecho_match_add(match, link);
}

static noinline void match_name(const struct xecho_request *req,
				const struct probe_query *query,
				struct xecho_match *match)
{
	if (query->len < ALTIFNAMSIZ) {
		const struct xecho_link *link;
		char name[ALTIFNAMSIZ];

		memcpy(name, query->value, query->len);
		name[query->len] = '\0';
		link = xecho_link_by_name(req->state, name);
		if (link && link->settings & XECHO_BY_NAME)
			add_if_visible(req, link, match);
	}
	xecho_match_description(req->state, req->link, query->value, query->len,
				match);
}

/* An NSAP is a NET's whatever its selector. */
static void match_nsap(const struct xecho_request *req,
		       const struct probe_query *query,
		       struct xecho_match *match)
{
	const struct xecho_line *net;
	struct xecho_prefix key;

	xecho_prefix_set(&key, query->value, (query->len - 1) * 8);
	net = xecho_line_match(&req->state->policy->clnp.nets, &key);
	for (; net && !match->several; net = xecho_line_parent(net))
		if (xecho_prefix_equal(&net->node.prefix, &key))
			add_if_visible(req, xecho_line_link(req->state, net),
				       match);
}

static noinline void match_address(const struct xecho_request *req,
				   const struct probe_query *query,
				   struct xecho_match *match)
{
	struct xecho_prefix key;

	switch (query->address) {
	case PROBE_ADDRESS_IP:
	case PROBE_ADDRESS_MAC:
		xecho_prefix_set(&key, query->value, query->len * 8);
		xecho_match_address(req->state, req->link, &key, match);
		break;
	case PROBE_ADDRESS_NSAP:
		match_nsap(req, query, match);
		break;
	}
}

static struct probe_result look_up_link(const struct xecho_request *req,
					const struct probe_query *query)
{
	struct xecho_match match = {};

	if (query->kind == XECHO_KIND_INDEX)
		add_if_visible(req, xecho_link_find(req->state, query->index),
			       &match);
	else if (query->kind == XECHO_KIND_NAME)
		match_name(req, query, &match);
	else
		match_address(req, query, &match);

	if (!match.link)
		return (struct probe_result){ PROBE_NO_SUCH_INTERFACE };
	if (match.several)
		return (struct probe_result){ PROBE_MULTIPLE };
	return (struct probe_result){ .flags = link_flags(match.link->dev) };
}

/* Whether the link that holds the destination is in the request's domain. */
static bool destination_is_visible(const struct probe_request *req)
{
	const struct xecho_link *link = req->core.link;

	if (likely(xecho_index_has(req->core.state, link, &req->destination)))
		return true;
	/* All of 127.0.0.0/8 is the loopback link's. */
	return link->dev->flags & IFF_LOOPBACK &&
	       req->core.family == XECHO_AF_IPV4 &&
	       req->destination.word[0] >> 56 == IN_LOOPBACKNET;
}

struct probe_result probe_look_up(const struct probe_request *req,
				  const struct probe_query *query)
{
	bool neighbor = query->kind == XECHO_KIND_NEIGHBOR;

	if (!destination_is_visible(req))
		return (struct probe_result){ neighbor ?
						      PROBE_NO_SUCH_ENTRY :
						      PROBE_NO_SUCH_INTERFACE };
	return neighbor ? probe_look_up_neighbor(&req->core, query) :
			  look_up_link(&req->core, query);
}
