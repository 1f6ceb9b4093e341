// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/xecho_clnp.h>
#include <string.h>
#include "isis/install.h"
#include "lib/netlink.h"
#include "lib/table.h"

/* A route takes about 80 bytes, so these fit any socket's buffer. */
#define ROUTES_PER_MESSAGE 256

struct bound_routes {
	route_array routes;
	/* The ifindex of each route's link, or 0 if it has none. */
	ARRAY_OF(unsigned int) ifindexes;
};

/*
 * The kernel limits a socket's routes for one prefix, and any number of VRFs
 * may use the same areas. So each VRF has a socket of its own.
 */
struct vrf_table {
	char vrf[IFNAMSIZ];
	/* Open while the kernel has any of the routes. */
	struct netlink nl;
	struct bound_routes installed, wanted;
};

/* Returns 0 if there is no such link. @known caches the answers. */
static unsigned int ifindex_of(struct table *known, const char *name)
{
	unsigned int *ifindex = table_find(known, name, strlen(name));

	if (ifindex)
		return *ifindex;
	ifindex = table_add(known, name, strlen(name));
	if (!ifindex)
		die("out of memory");
	return *ifindex = if_nametoindex(name);
}

static struct vrf_table *table_for(vrf_table_array *tables, const char *vrf)
{
	struct vrf_table *table;

	array_for_each(known, tables)
		if (!strcmp(known->vrf, vrf))
			return known;
	table = array_add(tables);
	*table = (struct vrf_table){};
	strcpy(table->vrf, vrf);
	return table;
}

/*
 * Sorts the routes into their VRFs' tables, leaving out those whose link is
 * missing. A VRF that has no device here is another network namespace, whose
 * links may be named like ours, so its routes are left out too.
 */
static void deal_out(vrf_table_array *tables, const route_array *routes)
{
	struct table *known = table_new(SIZE_MAX, sizeof(unsigned int));

	if (!known)
		die("out of memory");
	array_for_each(route, routes) {
		unsigned int ifindex = *route->link ?
					       ifindex_of(known, route->link) :
					       0;
		struct bound_routes *wanted;

		if ((*route->link && !ifindex) ||
		    (*route->vrf && !ifindex_of(known, route->vrf)))
			continue;
		wanted = &table_for(tables, route->vrf)->wanted;
		*array_add(&wanted->routes) = *route;
		*array_add(&wanted->ifindexes) = ifindex;
	}
	table_free(known);
}

static void put_route(struct nlmsghdr *msg, const struct route *r,
		      unsigned int ifindex)
{
	struct nlattr *nest = mnl_attr_nest_start(msg, XECHO_CLNP_A_LEARNED);

	if (r->prefix.len)
		mnl_attr_put(msg, XECHO_CLNP_A_LEARNED_PREFIX, r->prefix.len,
			     r->prefix.bytes);
	if (r->is_area)
		mnl_attr_put(msg, XECHO_CLNP_A_LEARNED_AREA, 0, "");
	if (r->discard)
		mnl_attr_put(msg, XECHO_CLNP_A_LEARNED_DISCARD, 0, "");
	if (ifindex)
		mnl_attr_put_u32(msg, XECHO_CLNP_A_LEARNED_IFINDEX, ifindex);
	if (r->via.len)
		mnl_attr_put(msg, XECHO_CLNP_A_LEARNED_VIA, r->via.len,
			     r->via.bytes);
	if (r->has_mac)
		mnl_attr_put(msg, XECHO_CLNP_A_LEARNED_LLADDR, ETH_ALEN,
			     r->mac);
	mnl_attr_nest_end(msg, nest);
}

static int send_table(struct netlink *nl, const struct bound_routes *table)
{
	size_t total = table->routes.count, i = 0;
	int ret;

	do {
		struct nlmsghdr *msg =
			netlink_begin(nl, XECHO_CLNP_CMD_LEARNED_SET);
		size_t end = i + ROUTES_PER_MESSAGE;

		mnl_attr_put_u32(msg, XECHO_CLNP_A_FIRST, i);
		mnl_attr_put_u32(msg, XECHO_CLNP_A_TOTAL, total);
		for (; i < end && i < total; i++)
			put_route(msg, &table->routes.at[i],
				  table->ifindexes.at[i]);
		ret = netlink_request(nl, NULL, NULL);
	} while (!ret && i < total);
	return ret;
}

static const char *advice(int error)
{
	switch (error) {
	case EPERM:
		return "; that takes CAP_NET_ADMIN";
	case EOPNOTSUPP:
		return "; xecho_clnp is older than this daemon, so load it again";
	default:
		return "";
	}
}

static void clear(struct bound_routes *table)
{
	array_clear(&table->routes);
	array_clear(&table->ifindexes);
}

static int update(struct vrf_table *t)
{
	int ret = 0;

	if (array_equal(&t->wanted.routes, &t->installed.routes) &&
	    array_equal(&t->wanted.ifindexes, &t->installed.ifindexes))
		return 0;
	if (!t->installed.routes.count)
		ret = netlink_open(&t->nl, XECHO_CLNP_FAMILY_NAME,
				   XECHO_CLNP_FAMILY_VERSION, "xecho_clnp");
	ret = ret ?: send_table(&t->nl, &t->wanted);
	if (!ret) {
		clear(&t->installed);
		t->installed = t->wanted;
		t->wanted = (struct bound_routes){};
	}
	if (!t->installed.routes.count)
		netlink_close(&t->nl);
	return ret;
}

static int install(struct vrf_table *t, struct error *err)
{
	int ret = update(t);

	clear(&t->wanted);
	return ret ? error_set(err, "cannot install the routes%s%s: %s%s",
			       *t->vrf ? " of " : "", t->vrf, t->nl.err.text,
			       advice(-ret)) :
		     0;
}

int install_routes(vrf_table_array *tables, const route_array *routes,
		   struct error *err)
{
	int failed = 0;

	deal_out(tables, routes);
	/*
	 * The kernel takes routes from a limited number of sockets, and each
	 * VRF needs one. So the default VRF goes first.
	 */
	array_for_each(t, tables)
		if (!*t->vrf)
			failed |= install(t, err);
	for (size_t i = tables->count; i--;) {
		struct vrf_table *t = &tables->at[i];

		if (*t->vrf)
			failed |= install(t, err);
		if (!t->installed.routes.count)
			*t = tables->at[--tables->count];
	}
	return failed;
}

void uninstall_routes(vrf_table_array *tables)
{
	array_for_each(t, tables) {
		netlink_close(&t->nl);
		clear(&t->installed);
	}
	array_clear(tables);
}
