/* SPDX-License-Identifier: GPL-2.0 */
/* The next hop towards an address, within a domain. Nothing is cached. */
#ifndef _XECHO_CLNP_ROUTE_H
#define _XECHO_CLNP_ROUTE_H

#include "clnp/table/context.h"

/* Valid for as long as RCU is held. */
struct clnp_hop {
	const struct xecho_link *link;
	const u8 *lladdr;
	/* The static route that chose it, if one did. */
	const struct xecho_line *route;
};

/* Whether PDUs of this context may leave on @link, which may be NULL. */
bool clnp_link_is_usable(const struct clnp_context *ctx,
			 const struct xecho_link *link);

/* Whether @address is a neighbour, static or learned from its own hello. */
bool clnp_adjacent(const struct clnp_context *ctx, const u8 *address,
		   struct clnp_hop *hop);

/*
 * Towards the next entry of @source_route, or else @destination. Returns 0,
 * -ENETUNREACH for no route, or -EHOSTUNREACH for a next hop that is not known
 * on its link.
 */
int clnp_route(const struct clnp_context *ctx, const u8 *destination,
	       const u8 *source_route, struct clnp_hop *hop);

/* The same, for an answer to the PDU that the context is about. */
int clnp_route_back(const struct clnp_context *ctx, const u8 *destination,
		    const u8 *source_route, struct clnp_hop *hop);

#endif /* _XECHO_CLNP_ROUTE_H */
