// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/address.h"
#include "clnp/table/neighbor.h"
#include "clnp/table/route.h"

bool clnp_link_is_usable(const struct clnp_context *ctx,
			 const struct xecho_link *link)
{
	const struct clnp_port *port;

	if (!link || !netif_carrier_ok(link->dev) ||
	    (ctx->only_ifindex && link->ifindex != ctx->only_ifindex))
		return false;
	if (link == ctx->link && ctx->port)
		return true;
	port = xa_load(&ctx->stack->ports, link->ifindex);
	return port && port->dev == link->dev &&
	       clnp_link_runs_in(link, ctx->domain);
}

/* With @only, nothing but that link will do. */
static bool take(const struct clnp_context *ctx, const struct xecho_link *link,
		 const struct xecho_link *only, const u8 *lladdr,
		 struct clnp_hop *hop)
{
	if ((only && link != only) || !clnp_link_is_usable(ctx, link))
		return false;
	*hop = (struct clnp_hop){ .link = link, .lladdr = lladdr };
	return true;
}

static bool take_learned(const struct clnp_context *ctx,
			 const struct clnp_neighbor *neighbor,
			 const struct xecho_link *only, struct clnp_hop *hop)
{
	return clnp_neighbor_is_live(neighbor) &&
	       take(ctx, xecho_link_find(ctx->state, neighbor->ifindex), only,
		    neighbor->lladdr, hop);
}

static bool find_neighbor(const struct clnp_context *ctx,
			  const struct xecho_prefix *key,
			  const struct xecho_link *only, bool redirects,
			  struct clnp_hop *hop)
{
	const struct clnp_neighbor *neighbor;
	const struct xecho_line *line;
	struct hlist_head *bucket;

	line = clnp_first_line(&ctx->state->policy->clnp.neighbors, key);
	for (; line; line = clnp_next_line(line))
		if (take(ctx, xecho_line_link(ctx->state, line), only,
			 line->value.hop.lladdr, hop))
			return true;

	bucket = clnp_neighbor_bucket(ctx->domain, key);
	hlist_for_each_entry_rcu(neighbor, bucket, hash)
		if (xecho_prefix_equal(&neighbor->key, key) &&
		    (redirects || neighbor->role != XECHO_CLNP_ROLE_REDIRECT) &&
		    take_learned(ctx, neighbor, only, hop))
			return true;
	return false;
}

bool clnp_adjacent(const struct clnp_context *ctx, const u8 *address,
		   struct clnp_hop *hop)
{
	struct xecho_prefix key;

	clnp_key(&key, address);
	return find_neighbor(ctx, &key, NULL, false, hop);
}

static bool resolve(const struct clnp_context *ctx,
		    const struct xecho_line *route,
		    const struct xecho_link *link, struct clnp_hop *hop)
{
	unsigned int via_len = route->value.hop.via_len;
	struct xecho_prefix via;

	if (via_len) {
		clnp_prefix(&via, route->value.hop.via, via_len - 1);
		if (!find_neighbor(ctx, &via, link, false, hop))
			return false;
	} else {
		hop->link = link;
		hop->lladdr = route->value.hop.lladdr;
	}
	hop->route = route;
	return true;
}

static int find_route(const struct clnp_context *ctx,
		      const struct xecho_prefix *key, struct clnp_hop *hop)
{
	const struct xecho_line *route;
	struct xecho_prefix net = *key;
	int err = -ENETUNREACH;

	/* With the selector 0, so that a route to a NET covers its NSAPs. */
	net.word[2] += 8;
	route = xecho_line_match(&ctx->state->policy->clnp.routes, &net);
	while (route) {
		const struct xecho_link *link = xecho_line_link(ctx->state,
								route);

		if (clnp_link_is_usable(ctx, link)) {
			if (resolve(ctx, route, link, hop))
				return 0;
			err = -EHOSTUNREACH;
		}
		/* Past a silent next hop, a shorter prefix could make a loop. */
		route = err == -EHOSTUNREACH ? clnp_next_line(route) :
					       xecho_line_parent(route);
	}
	return err;
}

static bool find_any_router(const struct clnp_context *ctx,
			    struct clnp_hop *hop)
{
	const struct clnp_neighbor *router;

	hlist_for_each_entry_rcu(router, &ctx->domain->routers, of_routers)
		if (take_learned(ctx, router, NULL, hop))
			return true;
	return false;
}

/* By a neighbour or a static route; so without a host's last resort. */
static int route_known(const struct clnp_context *ctx, const u8 *destination,
		       const u8 *source_route, struct clnp_hop *hop)
{
	const u8 *target = clnp_route_next(source_route) ?: destination;
	struct xecho_prefix key;

	if (clnp_route_is_complete(source_route))
		return clnp_adjacent(ctx, target, hop) ? 0 : -EHOSTUNREACH;
	clnp_key(&key, target);
	if (find_neighbor(ctx, &key, NULL, !clnp_is_router(ctx), hop))
		return 0;
	return find_route(ctx, &key, hop);
}

int clnp_route(const struct clnp_context *ctx, const u8 *destination,
	       const u8 *source_route, struct clnp_hop *hop)
{
	int err = route_known(ctx, destination, source_route, hop);

	if (err == -ENETUNREACH && !clnp_is_router(ctx) &&
	    find_any_router(ctx, hop))
		return 0;
	return err;
}

/*
 * A host that knows no way would try any router, perhaps on another link, or
 * ask every end system. It does better: whoever brought the PDU is the source,
 * or a router.
 */
int clnp_route_back(const struct clnp_context *ctx, const u8 *destination,
		    const u8 *source_route, struct clnp_hop *hop)
{
	int err = route_known(ctx, destination, source_route, hop);

	if (err == -ENETUNREACH && !clnp_is_router(ctx) &&
	    take(ctx, ctx->link, NULL, ctx->sender, hop))
		return 0;
	return err;
}
