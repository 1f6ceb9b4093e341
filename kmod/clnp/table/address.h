/* SPDX-License-Identifier: GPL-2.0 */
/* This host's NETs (network entity titles), which are also called titles. */
#ifndef _XECHO_CLNP_ADDRESS_H
#define _XECHO_CLNP_ADDRESS_H

#include "clnp/table/context.h"

/* An address without its selector: what NETs and neighbours are found by. */
static inline void clnp_key(struct xecho_prefix *key, const u8 *address)
{
	clnp_prefix(key, address + 1, address[0] - 1);
}

/* The NET of @key, in @net. */
const u8 *clnp_key_to_net(u8 net[CLNP_ADDRESS_SIZE],
			  const struct xecho_prefix *key);

/* These two walk the lines of @table whose prefix is exactly @key. */
static inline const struct xecho_line *
clnp_first_line(const struct xecho_table *table, const struct xecho_prefix *key)
{
	const struct xecho_line *line = xecho_line_match(table, key);

	return line && xecho_prefix_equal(&line->node.prefix, key) ? line :
								     NULL;
}

static inline const struct xecho_line *
clnp_next_line(const struct xecho_line *line)
{
	const struct xecho_line *next = xecho_line_parent(line);

	if (next && xecho_prefix_equal(&next->node.prefix, &line->node.prefix))
		return next;
	return NULL;
}

/* A NET that is too short to have a system ID is compared whole. */
bool clnp_same_system_id(const u8 *a, const u8 *b);

enum clnp_owner {
	CLNP_REMOTE,
	CLNP_LOCAL,
	/*
	 * The address is ours, but in another domain. It must be treated as
	 * remote, and only the counters may show the difference.
	 */
	CLNP_LOCAL_ELSEWHERE,
};

enum clnp_owner clnp_owner(const struct clnp_context *ctx, const u8 *address);

/* These two are for a @link in the context's domain. */

/* Our NET on @link, in @net; or NULL if the domain has none. */
const u8 *clnp_title(const struct clnp_context *ctx,
		     const struct xecho_link *link, u8 net[CLNP_ADDRESS_SIZE]);
/* What the hellos on @link should say now. */
void clnp_titles(const struct clnp_context *ctx, const struct xecho_link *link,
		 struct clnp_titles *titles);

#endif /* _XECHO_CLNP_ADDRESS_H */
