// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "isis/choice.h"
#include "isis/routes.h"
#include "lib/table.h"

/*
 * The kernel limits the routes for one prefix. An area and a system may have
 * the same prefix, so each gets half.
 */
#define DESTINATION_ROUTES_MAX (XECHO_CLNP_HOPS_MAX / 2)

typedef ARRAY_OF(const struct choice *) choice_array;

static int breadth(const struct destination *to)
{
	return !to->prefix.len ? 2 : to->is_area;
}

static int broadest_first(const void *a, const void *b)
{
	const struct destination *left = &(*(const struct choice **)a)->to;
	const struct destination *right = &(*(const struct choice **)b)->to;

	return COMPARE(breadth(right), breadth(left)) ?:
		       memcmp(left, right, sizeof(*left));
}

static struct route *add_route(route_array *routes, const struct choice *choice)
{
	struct route *route = array_add(routes);

	*route = (struct route){ .prefix = choice->to.prefix,
				 .is_area = choice->to.is_area };
	strcpy(route->vrf, choice->to.vrf);
	return route;
}

static void add_discard(route_array *routes, const struct choice *choice)
{
	const struct instance *instance = choice->instance;
	struct route *route = add_route(routes, choice);

	route->discard = true;
	strcpy(route->link, instance->adjacencies.count ?
				    instance->adjacencies.at->neighbor.link :
				    route->vrf);
}

/*
 * Without a MAC address the kernel must have heard the neighbour's hello, which
 * may name the NET of any of its areas. So each of those gets a route.
 */
static void add_hops(route_array *routes, const struct choice *choice,
		     size_t room)
{
	const struct hops *hops = &choice->path.hops;

	for (size_t area = 0; area < AREAS_MAX; area++) {
		for (size_t i = 0; i < hops->count && room; i++) {
			const struct neighbor *n = &hops->at[i]->neighbor;
			struct route *route;

			if (area >= n->areas.count || (area && n->has_mac))
				continue;
			route = add_route(routes, choice);
			route->via = system_net(&n->areas.at[area],
						hops->at[i]->system);
			route->has_mac = n->has_mac;
			memcpy(route->mac, n->mac, ETH_ALEN);
			strcpy(route->link, n->link);
			room--;
		}
	}
}

/* Gives each destination up to @room routes. Returns whether they all fit. */
static bool fill(route_array *routes, const choice_array *choices, size_t room)
{
	array_clear(routes);
	array_for_each(choice, choices) {
		if ((*choice)->path.hops.count)
			add_hops(routes, *choice, room);
		else
			add_discard(routes, *choice);
		if (routes->count > XECHO_CLNP_LEARNED_MAX) {
			routes->count = XECHO_CLNP_LEARNED_MAX;
			return false;
		}
	}
	return true;
}

bool routes_make(route_array *routes, const struct isisd *isisd)
{
	struct table *table = choices_make(isisd);
	choice_array choices = {};
	bool complete = false;

	for (struct choice *c = table_oldest(table); c; c = table_newer(c))
		*array_add(&choices) = c;
	array_sort(&choices, broadest_first);
	/*
	 * If the routes do not fit, drop spare next hops before destinations.
	 */
	for (size_t room = DESTINATION_ROUTES_MAX; room && !complete; room /= 2)
		complete = fill(routes, &choices, room);
	array_clear(&choices);
	table_free(table);
	return complete;
}
