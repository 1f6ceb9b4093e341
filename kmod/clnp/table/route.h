/* SPDX-License-Identifier: GPL-2.0 */
/* The next hop towards an address, within a domain. Nothing is cached. */
#ifndef _XECHO_CLNP_ROUTE_H
#define _XECHO_CLNP_ROUTE_H

#include "clnp/table/adjacent.h"

/*
 * Towards the next entry of @source_route, or else @destination. Returns 0,
 * -ENETUNREACH for no route, -EHOSTUNREACH for a next hop that is not known on
 * its link, or -EACCES for a discard route.
 */
int clnp_route(const struct clnp_context *ctx, const u8 *destination,
	       const u8 *source_route, struct clnp_hop *hop);

/*
 * Finds the next hop for an answer to the context's PDU. If no neighbour or
 * route gives one, the answer goes to the system that the PDU came from.
 */
int clnp_route_back(const struct clnp_context *ctx, const u8 *destination,
		    struct clnp_hop *hop);

/* Whether a static route may treat some selectors of this system differently. */
bool clnp_routes_by_selector(const struct clnp_context *ctx, const u8 *address);

#endif /* _XECHO_CLNP_ROUTE_H */
