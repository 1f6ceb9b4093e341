// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <netlink/netlink.h>
#include <netlink/route/addr.h>
#include <netlink/route/link.h>
#include <netlink/route/route.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "lib/links.h"

#define SETTLE_TIME (20 * MSEC)

struct links_watch {
	struct nl_sock *sock;
	struct event *readable, *settled;
	void (*changed)(void *ctx);
	void *ctx;
};

static bool holds(struct rtnl_addr *entry, const union ip_addr *addr)
{
	uint32_t scope = addr->sa.sa_family == AF_INET6 ?
				 addr->in6.sin6_scope_id :
				 0;
	struct nl_addr *local = rtnl_addr_get_local(entry);
	size_t len;
	const uint8_t *bytes = ip_bytes(addr, &len);

	return local && nl_addr_get_family(local) == addr->sa.sa_family &&
	       nl_addr_get_len(local) == len &&
	       !memcmp(nl_addr_get_binary_addr(local), bytes, len) &&
	       (!scope || (int)scope == rtnl_addr_get_ifindex(entry));
}

static bool covers(struct rtnl_addr *entry, const union ip_addr *addr)
{
	struct nl_addr *local = rtnl_addr_get_local(entry);
	struct ip_prefix subnet = { addr->sa.sa_family,
				    rtnl_addr_get_prefixlen(entry),
				    { 0 } };

	if (!local || nl_addr_get_family(local) != subnet.family ||
	    nl_addr_get_len(local) > sizeof(subnet.bytes))
		return false;
	memcpy(subnet.bytes, nl_addr_get_binary_addr(local),
	       nl_addr_get_len(local));
	for (unsigned int bit = subnet.bits; bit < 8 * sizeof(subnet.bytes);
	     bit++)
		subnet.bytes[bit / 8] &= ~(0x80 >> bit % 8);
	return ip_prefix_contains(&subnet, addr);
}

/* The link of the first address that @fits @addr, or 0. @only may name a link. */
static unsigned int find_address(bool (*fits)(struct rtnl_addr *entry,
					      const union ip_addr *addr),
				 const union ip_addr *addr, unsigned int only)
{
	struct nl_sock *sock = nl_socket_alloc();
	struct nl_object *entry = NULL;
	struct nl_cache *cache = NULL;
	unsigned int index = 0;

	if (sock && !nl_connect(sock, NETLINK_ROUTE) &&
	    !rtnl_addr_alloc_cache(sock, &cache))
		entry = nl_cache_get_first(cache);
	for (; entry && !index; entry = nl_cache_get_next(entry)) {
		struct rtnl_addr *address = (struct rtnl_addr *)entry;
		unsigned int link = rtnl_addr_get_ifindex(address);

		if ((!only || link == only) && fits(address, addr))
			index = link;
	}
	nl_cache_free(cache);
	nl_socket_free(sock);
	return index;
}

unsigned int links_holder(const union ip_addr *addr)
{
	return find_address(holds, addr, 0);
}

bool links_has_subnet(unsigned int index, const union ip_addr *addr)
{
	return find_address(covers, addr, index);
}

bool links_vrf(const char *link, char vrf[IF_NAMESIZE])
{
	struct nl_sock *sock = nl_socket_alloc();
	int index = if_nametoindex(link);
	struct rtnl_link *found;
	bool is_vrf = false;

	if (!sock || nl_connect(sock, NETLINK_ROUTE))
		index = 0;
	/* The kernel allows no cycle of masters, so this loop ends. */
	while (index && !is_vrf &&
	       !rtnl_link_get_kernel(sock, index, NULL, &found)) {
		is_vrf = !strcmp(rtnl_link_get_type(found) ?: "", "vrf");
		if (is_vrf)
			snprintf(vrf, IF_NAMESIZE, "%s",
				 rtnl_link_get_name(found));
		index = rtnl_link_get_master(found);
		rtnl_link_put(found);
	}
	nl_socket_free(sock);
	return is_vrf;
}

bool link_set_has(const struct link_set *set, unsigned int index)
{
	for (unsigned int i = 0; i < set->count; i++)
		if (set->index[i] == index)
			return true;
	return false;
}

bool link_set_add(struct link_set *set, unsigned int index)
{
	if (!index || set->count == LINK_SET_MAX || link_set_has(set, index))
		return false;
	set->index[set->count++] = index;
	return true;
}

struct link_set links_for_multicast(unsigned int vrf)
{
	const unsigned int needed = IFF_UP | IFF_RUNNING | IFF_MULTICAST;
	struct nl_sock *sock = nl_socket_alloc();
	struct nl_object *entry = NULL;
	struct nl_cache *cache = NULL;
	struct link_set set = { 0 };

	if (sock && !nl_connect(sock, NETLINK_ROUTE) &&
	    !rtnl_link_alloc_cache(sock, AF_UNSPEC, &cache))
		entry = nl_cache_get_first(cache);
	for (; entry; entry = nl_cache_get_next(entry)) {
		struct rtnl_link *link = (struct rtnl_link *)entry;

		if ((rtnl_link_get_flags(link) & needed) == needed &&
		    rtnl_link_get_master(link) == (int)vrf)
			link_set_add(&set, rtnl_link_get_ifindex(link));
	}
	nl_cache_free(cache);
	nl_socket_free(sock);
	return set;
}

static struct nl_addr *build_address(const union ip_addr *addr)
{
	size_t len;
	const uint8_t *bytes = ip_bytes(addr, &len);

	return nl_addr_build(addr->sa.sa_family, bytes, len);
}

/*
 * libnl's route object cannot express these selectors of routing rules (the
 * source only in IPv6), so they are added to the message as attributes.
 */
static bool add_selectors(struct nl_msg *msg, const struct flow *flow)
{
	size_t len;
	const uint8_t *source = ip_bytes(&flow->from, &len);

	return !((flow->from.sa.sa_family &&
		  nla_put(msg, RTA_SRC, len, source)) ||
		 nla_put_u32(msg, RTA_OIF, flow->device) ||
		 nla_put_u32(msg, RTA_MARK, flow->mark) ||
		 nla_put_u8(msg, RTA_IP_PROTO, IPPROTO_UDP) ||
		 nla_put_u16(msg, RTA_SPORT, htons(ip_port(&flow->from))) ||
		 nla_put_u16(msg, RTA_DPORT, htons(ip_port(&flow->to))));
}

/* rtnl_route_lookup() takes only a destination, but rules may select on more. */
static bool describe_flow(struct nl_msg *msg, const struct flow *flow,
			  unsigned int flags)
{
	struct rtnl_route *wanted = rtnl_route_alloc();
	struct nl_addr *to = build_address(&flow->to);
	bool done = false;

	if (wanted && to) {
		rtnl_route_set_tos(wanted, flow->tos);
		rtnl_route_set_flags(wanted, flags);
		done = !rtnl_route_set_dst(wanted, to) &&
		       !rtnl_route_build_msg(msg, wanted) &&
		       add_selectors(msg, flow);
	}
	nl_addr_put(to);
	rtnl_route_put(wanted);
	return done;
}

static int keep_route(struct nl_msg *msg, void *found)
{
	rtnl_route_parse(nlmsg_hdr(msg), found);
	return NL_STOP;
}

/* Returns NULL if there is no route. */
static struct rtnl_route *get_route(struct nl_sock *sock,
				    const struct flow *flow, unsigned int flags)
{
	struct nl_msg *msg = nlmsg_alloc_simple(RTM_GETROUTE, 0);
	struct rtnl_route *found = NULL;

	if (msg && describe_flow(msg, flow, flags) &&
	    !nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, keep_route,
				 &found) &&
	    nl_send_auto(sock, msg) >= 0)
		nl_recvmsgs_default(sock);
	nlmsg_free(msg);
	return found;
}

static void add_next_hop(struct rtnl_nexthop *hop, void *ctx)
{
	struct flow_route *route = ctx;

	link_set_add(&route->links, rtnl_route_nh_get_ifindex(hop));
	/* "Via" is a gateway of the other IP version. */
	route->has_gateway |= rtnl_route_nh_get_gateway(hop) ||
			      rtnl_route_nh_get_via(hop);
}

bool links_route(const struct flow *flow, struct flow_route *route)
{
	struct rtnl_route *taken = NULL, *entry = NULL;
	struct nl_sock *sock = nl_socket_alloc();

	*route = (struct flow_route){ 0 };
	if (sock && !nl_connect(sock, NETLINK_ROUTE)) {
		nl_socket_disable_auto_ack(sock);
		taken = get_route(sock, flow, 0);
		entry = get_route(sock, flow, RTM_F_FIB_MATCH);
	}
	/*
	 * A flow to this host takes "lo". The link that has the address is
	 * wanted instead, and only @entry names it.
	 */
	if (taken && !(entry && rtnl_route_get_type(taken) == RTN_LOCAL))
		rtnl_route_foreach_nexthop(taken, add_next_hop, route);
	if (entry) {
		rtnl_route_foreach_nexthop(entry, add_next_hop, route);
		route->prefix_bits =
			nl_addr_get_prefixlen(rtnl_route_get_dst(entry));
	}
	rtnl_route_put(entry);
	rtnl_route_put(taken);
	nl_socket_free(sock);
	return route->links.count;
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct timeval delay = to_timeval(SETTLE_TIME);
	struct links_watch *watch = ctx;

	/* An overrun fails this call, but it too means that something changed. */
	nl_recvmsgs_default(watch->sock);
	if (!evtimer_pending(watch->settled, NULL))
		evtimer_add(watch->settled, &delay);
}

static void on_settled(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct links_watch *watch = ctx;

	watch->changed(watch->ctx);
}

static int subscribe(struct nl_sock *sock)
{
	nl_socket_disable_seq_check(sock);
	return nl_connect(sock, NETLINK_ROUTE)	       ?:
		       nl_socket_set_nonblocking(sock) ?:
		       nl_socket_add_memberships(sock, RTNLGRP_LINK,
						 RTNLGRP_IPV4_IFADDR,
						 RTNLGRP_IPV6_IFADDR, 0);
}

struct links_watch *links_watch_new(struct event_base *base,
				    void (*changed)(void *ctx), void *ctx,
				    struct error *err)
{
	struct nl_sock *sock = nl_socket_alloc();
	int ret = sock ? subscribe(sock) : -NLE_NOMEM;
	struct links_watch *watch;

	if (ret) {
		error_set(err, "cannot follow this host's links: %s",
			  nl_geterror(ret));
		nl_socket_free(sock);
		return NULL;
	}
	watch = xcalloc(1, sizeof(*watch));
	*watch = (struct links_watch){
		.sock = sock,
		.readable = event_new(base, nl_socket_get_fd(sock),
				      EV_READ | EV_PERSIST, on_readable, watch),
		.settled = evtimer_new(base, on_settled, watch),
		.changed = changed,
		.ctx = ctx,
	};
	if (!watch->readable || !watch->settled ||
	    event_add(watch->readable, NULL))
		die("out of memory");
	return watch;
}

void links_watch_routes(struct links_watch *watch)
{
	static const int groups[] = { RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE,
				      RTNLGRP_IPV4_RULE, RTNLGRP_IPV6_RULE,
				      RTNLGRP_NEXTHOP };

	/* A kernel that refuses a group has nothing of that kind to tell. */
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		nl_socket_add_membership(watch->sock, groups[i]);
}

void links_watch_free(struct links_watch *watch)
{
	if (!watch)
		return;
	event_free(watch->readable);
	event_free(watch->settled);
	nl_socket_free(watch->sock);
	free(watch);
}
