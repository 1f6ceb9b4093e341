/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding the link that a query asks about. The responder and "xechoctl check"
 * both use this, so they cannot disagree. @viewer is the link that the request
 * came in on, and a link outside its domain is treated as missing. All of it
 * needs RCU with BH off.
 */
#ifndef _XECHO_LOOKUP_H
#define _XECHO_LOOKUP_H

#include "index.h"
#include "query.h"

/*
 * Makes the key under which the index, or the table of NETs, holds the address
 * in @query.
 */
static inline void xecho_query_key(struct xecho_prefix *key,
				   struct xecho_query query)
{
	/* An NSAP belongs to a NET whatever its last byte, the selector. */
	bool selector = query.address == XECHO_ADDRESS_NSAP;

	xecho_prefix_set(key, query.value, (query.len - selector) * 8);
}

/* The link with the name or altname in @query, in any domain; or NULL. */
const struct xecho_link *xecho_query_named(const struct xecho_state *state,
					   struct xecho_query query);

/* xecho_look_up() for every kind but an index. */
struct xecho_match xecho_look_up_value(const struct xecho_state *state,
				       const struct xecho_link *viewer,
				       struct xecho_query query);

static inline struct xecho_match xecho_look_up(const struct xecho_state *state,
					       const struct xecho_link *viewer,
					       struct xecho_query query)
{
	const struct xecho_link *link;

	if (query.kind != XECHO_KIND_INDEX)
		return xecho_look_up_value(state, viewer, query);
	link = xecho_link_find(state, query.index);
	return (struct xecho_match){ .link = xecho_sees(viewer, link) ? link :
									NULL };
}

#endif /* _XECHO_LOOKUP_H */
