// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/address.h"
#include "clnp/table/adjacent.h"

bool clnp_link_has_port(const struct clnp_context *ctx,
			const struct xecho_link *link)
{
	const struct clnp_port *port = xa_load(&ctx->stack->ports,
					       link->ifindex);

	return port && port->dev == link->dev &&
	       clnp_link_runs_in(link, ctx->domain);
}

static bool take(const struct clnp_context *ctx, const struct xecho_link *link,
		 const u8 *lladdr, const struct clnp_neighbor *neighbor,
		 struct clnp_hop *hop)
{
	if (!clnp_link_is_usable(ctx, link))
		return false;
	*hop = (struct clnp_hop){ link, lladdr, neighbor };
	return true;
}

static bool take_heard(const struct clnp_context *ctx,
		       const struct clnp_neighbor *neighbor,
		       struct clnp_hop *hop)
{
	return clnp_neighbor_is_live(neighbor) &&
	       take(ctx, xecho_link_find(ctx->state, neighbor->ifindex),
		    neighbor->lladdr, neighbor, hop);
}

static inline bool find_static(const struct clnp_context *ctx,
			       const struct xecho_prefix *key,
			       const struct xecho_link *only,
			       enum clnp_choice choice, struct clnp_hop *hop)
{
	const struct xecho_line *line;
	bool found = false;

	line = clnp_first_line(&ctx->state->policy->clnp.neighbors, key);
	for (; line; line = clnp_next_line(line)) {
		const struct xecho_link *link = xecho_line_link(ctx->state,
								line);

		if ((only && link != only) || (found && link != ctx->link))
			continue;
		found |= take(ctx, link, line->value.hop.lladdr, NULL, hop);
		if (found && (choice == CLNP_LATEST || link == ctx->link))
			break;
	}
	return found;
}

/*
 * A system's own hello outweighs a redirect. Otherwise the entry that was heard
 * later wins.
 */
static bool is_better(const struct clnp_neighbor *a,
		      const struct clnp_neighbor *b)
{
	bool a_redirect = a->role == XECHO_CLNP_ROLE_REDIRECT;
	bool b_redirect = b->role == XECHO_CLNP_ROLE_REDIRECT;

	return a_redirect == b_redirect ? clnp_heard_later(a, b) : b_redirect;
}

bool clnp_static_neighbor(const struct clnp_context *ctx,
			  const struct xecho_prefix *key,
			  enum clnp_choice choice, struct clnp_hop *hop)
{
	return find_static(ctx, key, NULL, choice, hop);
}

static inline bool find_heard(const struct clnp_context *ctx,
			      const struct xecho_prefix *key,
			      const struct xecho_link *only, bool redirects,
			      enum clnp_choice choice, struct clnp_hop *hop)
{
	struct hlist_head *bucket = clnp_neighbor_bucket(ctx->domain, key);
	const struct clnp_neighbor *neighbor, *best = NULL;
	struct clnp_hop way;

	hlist_for_each_entry_rcu(neighbor, bucket, hash) {
		if (!xecho_prefix_equal(&neighbor->key, key) ||
		    (only && neighbor->ifindex != only->ifindex) ||
		    (!redirects &&
		     neighbor->role == XECHO_CLNP_ROLE_REDIRECT) ||
		    !take_heard(ctx, neighbor, &way))
			continue;
		if (choice == CLNP_WHERE_IT_SPOKE &&
		    clnp_sender_is(ctx, &way)) {
			*hop = way;
			return true;
		}
		if (!best || is_better(neighbor, best)) {
			*hop = way;
			best = neighbor;
		}
	}
	return best;
}

bool clnp_heard_neighbor(const struct clnp_context *ctx,
			 const struct xecho_prefix *key,
			 enum clnp_choice choice, struct clnp_hop *hop)
{
	return find_heard(ctx, key, NULL, !clnp_is_router(ctx), choice, hop);
}

bool clnp_adjacent(const struct clnp_context *ctx,
		   const struct xecho_prefix *key,
		   const struct xecho_link *only, struct clnp_hop *hop)
{
	return find_static(ctx, key, only, CLNP_LATEST, hop) ||
	       find_heard(ctx, key, only, false, CLNP_LATEST, hop);
}

bool clnp_any_router(const struct clnp_context *ctx, struct clnp_hop *hop)
{
	const struct clnp_neighbor *router;

	hlist_for_each_entry_rcu(router, &ctx->domain->routers, of_routers)
		if (take_heard(ctx, router, hop))
			return true;
	return false;
}
