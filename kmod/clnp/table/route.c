// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/address.h"
#include "clnp/table/learned.h"
#include "clnp/table/route.h"

/* A search for the longest prefix, over static and learned routes. */
struct search {
	const struct clnp_context *ctx;
	/* The length of the prefix that decides so far, or -1. */
	int bits;
	bool learned;
	/* The result for that prefix, as clnp_route() returns it. */
	int err;
	struct clnp_hop hop;
};

/* Returns -ENETUNREACH if the route does not apply in this domain, or now. */
static inline int follow(const struct clnp_context *ctx,
			 const struct xecho_hop *route, bool names_link,
			 const struct xecho_link *link, struct clnp_hop *hop)
{
	struct xecho_prefix via;

	/* The link of a discard route only names a domain, and need not be up. */
	if (route->discard)
		return clnp_domain_has(ctx->domain, names_link, link) ?
			       -EACCES :
			       -ENETUNREACH;
	if (!clnp_link_is_usable(ctx, link))
		return -ENETUNREACH;
	if (clnp_is_tunnel(link->dev) || !is_zero_ether_addr(route->lladdr)) {
		*hop = (struct clnp_hop){ .link = link,
					  .lladdr = route->lladdr };
	} else {
		clnp_prefix(&via, route->via, route->via_len - 1);
		if (!clnp_adjacent(ctx, &via, link, hop))
			return -EHOSTUNREACH;
	}
	hop->route = route;
	return 0;
}

/*
 * Offers a route whose prefix is at least as long as any that applies so far. Of
 * the routes of one prefix, the first that leads somewhere is taken. If none does,
 * no shorter prefix is tried, since that could make a loop.
 */
static inline void offer(struct search *s, int bits, bool learned,
			 const struct xecho_hop *route, bool names_link,
			 const struct xecho_link *link)
{
	int err;

	if (bits == s->bits && !s->err)
		return;
	err = follow(s->ctx, route, names_link, link, &s->hop);
	if (err == -ENETUNREACH || (err && bits == s->bits))
		return;
	s->bits = bits;
	s->learned = learned;
	s->err = err;
}

/* Tries the prefixes that cover @address and have at least @shortest bits. */
static inline void search_static(struct search *s,
				 const struct xecho_prefix *address,
				 int shortest)
{
	const struct xecho_state *state = s->ctx->state;
	const struct xecho_line *line;

	line = xecho_line_match(&state->policy->clnp.routes, address);
	for (; line; line = xecho_line_parent(line)) {
		int bits = xecho_prefix_len(&line->node.prefix);

		if (bits < shortest || bits < s->bits)
			break;
		offer(s, bits, false, &line->value.hop,
		      xecho_line_names_dev(line), xecho_line_link(state, line));
	}
}

/* Only a longer prefix displaces a static route, or an earlier owner's. */
static noinline void search_table(struct search *s,
				  const struct clnp_learned_table *table,
				  const u8 *address)
{
	int system_len = address[0] - 1, len;

	for (len = system_len; len * 8 > s->bits; len--) {
		const struct clnp_learned_route *route = NULL;
		struct xecho_prefix prefix;

		if (!(table->lengths & BIT(len)))
			continue;
		clnp_prefix(&prefix, address + 1, len);
		while ((route = clnp_learned_next(table, &prefix, route)))
			if (!route->area ||
			    len + CLNP_SYSTEM_ID_LEN == system_len)
				offer(s, len * 8, true, &route->hop,
				      route->ifindex,
				      xecho_link_find(s->ctx->state,
						      route->ifindex));
	}
}

static void search_routes(struct search *s, const struct clnp_context *ctx,
			  const u8 *address, const struct xecho_prefix *key)
{
	const struct clnp_route_owner *owner;
	struct xecho_prefix whole;

	*s = (struct search){ .ctx = ctx, .bits = -1, .err = -ENETUNREACH };
	if (unlikely(clnp_selector(address))) {
		clnp_prefix(&whole, address + 1, address[0]);
		search_static(s, &whole, xecho_prefix_len(key) + 1);
	}
	/* With the selector 0, so that a route to a NET covers all its NSAPs. */
	if (s->bits < 0) {
		whole = *key;
		whole.word[2] += 8; /* the low byte is the length in bits */
		search_static(s, &whole, 0);
	}
	list_for_each_entry_rcu(owner, &ctx->stack->learned->owners, list) {
		const struct clnp_learned_table *table =
			rcu_dereference(owner->table);

		if (table)
			search_table(s, table, address);
	}
}

/*
 * Finds the next hop among the neighbours and the routes. The fallbacks, a
 * host's default router and the PDU's sender, are left to the callers.
 */
static int route_known(const struct clnp_context *ctx, const u8 *address,
		       enum clnp_choice choice, struct clnp_hop *hop)
{
	struct xecho_prefix key;
	struct search s;
	bool heard;

	clnp_key(&key, address);
	if (clnp_static_neighbor(ctx, &key, choice, hop))
		return 0;
	heard = clnp_heard_neighbor(ctx, &key, choice, hop);
	if (heard && choice == CLNP_WHERE_IT_SPOKE && clnp_sender_is(ctx, hop))
		return 0;
	search_routes(&s, ctx, address, &key);
	/*
	 * A neighbour outranks any route but a daemon's to that very system. The
	 * daemon knows the links' costs, and sees a failure minutes before ES-IS.
	 */
	if (heard && !(s.learned && !s.err && s.bits == xecho_prefix_len(&key)))
		return 0;
	*hop = s.hop;
	return s.err;
}

int clnp_route(const struct clnp_context *ctx, const u8 *destination,
	       const u8 *source_route, struct clnp_hop *hop)
{
	const u8 *target = clnp_route_next(source_route) ?: destination;
	struct xecho_prefix key;
	int err;

	if (clnp_route_is_complete(source_route)) {
		clnp_key(&key, target);
		return clnp_adjacent(ctx, &key, NULL, hop) ? 0 : -EHOSTUNREACH;
	}
	err = route_known(ctx, target, CLNP_LATEST, hop);
	if (err == -ENETUNREACH && !clnp_is_router(ctx) &&
	    clnp_any_router(ctx, hop))
		return 0;
	return err;
}

int clnp_route_back(const struct clnp_context *ctx, const u8 *destination,
		    struct clnp_hop *hop)
{
	if (!route_known(ctx, destination, CLNP_WHERE_IT_SPOKE, hop))
		return 0;
	/* Whoever brought the PDU is its source, or a router on the way there. */
	*hop = (struct clnp_hop){ .link = ctx->link, .lladdr = ctx->sender };
	return clnp_link_is_usable(ctx, ctx->link) ? 0 : -ENETUNREACH;
}

bool clnp_routes_by_selector(const struct clnp_context *ctx, const u8 *address)
{
	struct xecho_prefix system, first, last;
	const struct xecho_node *route;
	u8 nsap[CLNP_ADDRESS_SIZE];

	clnp_key(&system, address);
	clnp_put_address(nsap, address);
	nsap[nsap[0]] = 0;
	clnp_prefix(&first, nsap + 1, nsap[0]);
	nsap[nsap[0]] = U8_MAX;
	clnp_prefix(&last, nsap + 1, nsap[0]);
	/*
	 * Routes are sorted, so a route for one selector of this system sorts
	 * after @first, which is its NET, and no later than @last.
	 */
	route = xecho_table_floor(&ctx->state->policy->clnp.routes, &last);
	return route && xecho_prefix_covers(&system, &route->prefix) &&
	       xecho_prefix_cmp(&route->prefix, &first) > 0;
}
