/* SPDX-License-Identifier: GPL-2.0 */
/* Finding a system that is on one of our links, within a domain. */
#ifndef _XECHO_CLNP_ADJACENT_H
#define _XECHO_CLNP_ADJACENT_H

#include "clnp/table/context.h"
#include "clnp/table/neighbor.h"

/* The next hop for a PDU. It is valid for as long as RCU is held. */
struct clnp_hop {
	const struct xecho_link *link;
	/* Means nothing on a tunnel. */
	const u8 *lladdr;
	/* What ES-IS has learned of it, if that is how it was found. */
	const struct clnp_neighbor *neighbor;
	/* The route that chose it, if one did. */
	const struct xecho_hop *route;
};

bool clnp_link_has_port(const struct clnp_context *ctx,
			const struct xecho_link *link);

/* Whether PDUs of this context may leave on @link, which may be NULL. */
static inline bool clnp_link_is_usable(const struct clnp_context *ctx,
				       const struct xecho_link *link)
{
	if (!link || !netif_carrier_ok(link->dev) ||
	    (ctx->only_ifindex && link->ifindex != ctx->only_ifindex))
		return false;
	return (link == ctx->link && ctx->port) ||
	       clnp_link_has_port(ctx, link);
}

/* Which link to choose for a neighbour that is on several. */
enum clnp_choice {
	/* The one on which it was heard last. */
	CLNP_LATEST,
	/*
	 * The one on which it sent us the context's PDU, if it did; otherwise
	 * as CLNP_LATEST.
	 */
	CLNP_WHERE_IT_SPOKE,
};

/*
 * These return whether they found a next hop, and if so set @hop. @key is an
 * address without its selector.
 */

/* A neighbour that the policy names. */
bool clnp_static_neighbor(const struct clnp_context *ctx,
			  const struct xecho_prefix *key,
			  enum clnp_choice choice, struct clnp_hop *hop);
/* A neighbour that ES-IS has learned or, on a host, a redirect. */
bool clnp_heard_neighbor(const struct clnp_context *ctx,
			 const struct xecho_prefix *key,
			 enum clnp_choice choice, struct clnp_hop *hop);
/* A neighbour of either kind, but no redirect. If @only is not NULL, on that link. */
bool clnp_adjacent(const struct clnp_context *ctx,
		   const struct xecho_prefix *key,
		   const struct xecho_link *only, struct clnp_hop *hop);
/* The router that has been known longest. */
bool clnp_any_router(const struct clnp_context *ctx, struct clnp_hop *hop);

/* Whether @hop is the system that brought the context's PDU. */
static inline bool clnp_sender_is(const struct clnp_context *ctx,
				  const struct clnp_hop *hop)
{
	return hop->link == ctx->link &&
	       ether_addr_equal_unaligned(hop->lladdr, ctx->sender);
}

#endif /* _XECHO_CLNP_ADJACENT_H */
