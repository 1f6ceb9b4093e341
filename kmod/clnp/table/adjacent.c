// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/address.h"
#include "clnp/table/adjacent.h"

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

static bool take(const struct clnp_context *ctx, const struct xecho_link *link,
		 const struct xecho_link *only, const u8 *lladdr,
		 struct clnp_hop *hop)
{
	if ((only && link != only) || !clnp_link_is_usable(ctx, link))
		return false;
	*hop = (struct clnp_hop){ .link = link, .lladdr = lladdr };
	return true;
}

static bool take_heard(const struct clnp_context *ctx,
		       const struct clnp_neighbor *neighbor,
		       const struct xecho_link *only, struct clnp_hop *hop)
{
	if (!clnp_neighbor_is_live(neighbor) ||
	    !take(ctx, xecho_link_find(ctx->state, neighbor->ifindex), only,
		  neighbor->lladdr, hop))
		return false;
	hop->neighbor = neighbor;
	return true;
}

bool clnp_static_neighbor(const struct clnp_context *ctx,
			  const struct xecho_prefix *key,
			  const struct xecho_link *only, struct clnp_hop *hop)
{
	const struct xecho_line *line;

	line = clnp_first_line(&ctx->state->policy->clnp.neighbors, key);
	for (; line; line = clnp_next_line(line))
		if (take(ctx, xecho_line_link(ctx->state, line), only,
			 line->value.hop.lladdr, hop))
			return true;
	return false;
}

/* A system's own hello outweighs a redirect, and a later word an earlier one. */
static bool is_better(const struct clnp_neighbor *a,
		      const struct clnp_neighbor *b)
{
	bool a_redirect = a->role == XECHO_CLNP_ROLE_REDIRECT;
	bool b_redirect = b->role == XECHO_CLNP_ROLE_REDIRECT;

	return a_redirect == b_redirect ? clnp_heard_later(a, b) : b_redirect;
}

bool clnp_heard_neighbor(const struct clnp_context *ctx,
			 const struct xecho_prefix *key,
			 const struct xecho_link *only, bool redirects,
			 struct clnp_hop *hop)
{
	struct hlist_head *bucket = clnp_neighbor_bucket(ctx->domain, key);
	const struct clnp_neighbor *neighbor, *best = NULL;

	hlist_for_each_entry_rcu(neighbor, bucket, hash)
		if (xecho_prefix_equal(&neighbor->key, key) &&
		    (redirects || neighbor->role != XECHO_CLNP_ROLE_REDIRECT) &&
		    (!best || is_better(neighbor, best)) &&
		    take_heard(ctx, neighbor, only, hop))
			best = neighbor;
	return best;
}

bool clnp_adjacent(const struct clnp_context *ctx,
		   const struct xecho_prefix *key,
		   const struct xecho_link *only, struct clnp_hop *hop)
{
	return clnp_static_neighbor(ctx, key, only, hop) ||
	       clnp_heard_neighbor(ctx, key, only, false, hop);
}

bool clnp_any_router(const struct clnp_context *ctx, struct clnp_hop *hop)
{
	const struct clnp_neighbor *router;

	hlist_for_each_entry_rcu(router, &ctx->domain->routers, of_routers)
		if (take_heard(ctx, router, NULL, hop))
			return true;
	return false;
}
