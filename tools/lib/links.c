// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <netlink/netlink.h>
#include <netlink/route/addr.h>
#include <netlink/route/link.h>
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

unsigned int links_holder(const union ip_addr *addr)
{
	struct nl_sock *sock = nl_socket_alloc();
	struct nl_object *entry = NULL;
	struct nl_cache *cache = NULL;
	unsigned int index = 0;

	if (sock && !nl_connect(sock, NETLINK_ROUTE) &&
	    !rtnl_addr_alloc_cache(sock, &cache))
		entry = nl_cache_get_first(cache);
	for (; entry && !index; entry = nl_cache_get_next(entry))
		if (holds((struct rtnl_addr *)entry, addr))
			index = rtnl_addr_get_ifindex(
				(struct rtnl_addr *)entry);
	nl_cache_free(cache);
	nl_socket_free(sock);
	return index;
}

bool links_vrf(const char *link, char vrf[IF_NAMESIZE])
{
	struct nl_sock *sock = nl_socket_alloc();
	int index = if_nametoindex(link);
	struct rtnl_link *found;
	bool is_vrf = false;

	if (!sock || nl_connect(sock, NETLINK_ROUTE))
		index = 0;
	/* The kernel lets no link be its own master, however far up. */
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

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct timeval delay = to_timeval(SETTLE_TIME);
	struct links_watch *watch = ctx;

	/* An overrun fails this call, and is as good a notice as any. */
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

void links_watch_free(struct links_watch *watch)
{
	if (!watch)
		return;
	event_free(watch->readable);
	event_free(watch->settled);
	nl_socket_free(watch->sock);
	free(watch);
}
