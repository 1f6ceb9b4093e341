// SPDX-License-Identifier: GPL-2.0
/*
 * One hash table holds all prefixes. A lookup tries only the lengths that some
 * prefix has, so its cost follows the name and not the size of the table.
 */
#include <errno.h>
#include <stdlib.h>
#include "icn/daemon/fib.h"
#include "lib/table.h"

struct fib {
	struct table *routes;
	uint32_t at_depth[NAME_COMPONENTS_MAX + 1];
};

struct fib *fib_new(size_t max_prefixes)
{
	struct fib *fib = calloc(1, sizeof(*fib));

	if (!fib)
		return NULL;
	fib->routes = table_new(max_prefixes, sizeof(struct route));
	if (!fib->routes) {
		free(fib);
		return NULL;
	}
	return fib;
}

void fib_free(struct fib *fib)
{
	if (fib)
		table_free(fib->routes);
	free(fib);
}

size_t fib_count(const struct fib *fib)
{
	return table_count(fib->routes);
}

static struct route *find(const struct fib *fib, struct span prefix)
{
	return table_find(fib->routes, prefix.data, prefix.len);
}

static struct nexthop *find_hop(struct route *route, uint32_t face)
{
	for (unsigned int i = 0; i < route->count; i++)
		if (route->hops[i].face == face)
			return &route->hops[i];
	return NULL;
}

int fib_add(struct fib *fib, const struct name *prefix, struct nexthop hop)
{
	struct span key = name_bytes(prefix);
	struct route *route = find(fib, key);
	struct nexthop *known;

	if (!route) {
		route = table_add(fib->routes, key.data, key.len);
		if (!route)
			return -ENOSPC;
		route->depth = prefix->count;
		fib->at_depth[route->depth]++;
	}
	known = find_hop(route, hop.face);
	if (known) {
		known->cost = hop.cost;
		return 0;
	}
	if (route->count == NEXTHOPS_MAX)
		return -E2BIG;
	route->hops[route->count++] = hop;
	return 1;
}

static bool remove_hop(struct fib *fib, struct route *route, uint32_t face)
{
	struct nexthop *hop = find_hop(route, face);

	if (!hop)
		return false;
	*hop = route->hops[--route->count];
	if (!route->count) {
		fib->at_depth[route->depth]--;
		table_remove(fib->routes, route);
	}
	return true;
}

bool fib_remove(struct fib *fib, const struct name *prefix, uint32_t face)
{
	struct route *route = find(fib, name_bytes(prefix));

	return route && remove_hop(fib, route, face);
}

void fib_remove_face(struct fib *fib, uint32_t face)
{
	struct route *route, *next;

	for (route = table_oldest(fib->routes); route; route = next) {
		next = table_newer(route);
		remove_hop(fib, route, face);
	}
}

void fib_renumber(struct fib *fib, const uint32_t *faces)
{
	struct route *route;

	for (route = table_oldest(fib->routes); route;
	     route = table_newer(route))
		for (unsigned int i = 0; i < route->count; i++)
			route->hops[i].face = faces[route->hops[i].face];
}

struct route *fib_lookup(const struct fib *fib, const struct name *name,
			 unsigned int count)
{
	struct route *route = NULL;

	for (int depth = count; depth >= 0 && !route; depth--)
		if (fib->at_depth[depth])
			route = find(fib, name_prefix(name, depth));
	return route;
}
