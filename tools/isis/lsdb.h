/* SPDX-License-Identifier: GPL-2.0 */
/* A copy of one of isisd's link-state databases, which it has for each level. */
#ifndef ISIS_LSDB_H
#define ISIS_LSDB_H

#include "isis/show/hostnames.h"
#include "isis/show/lsp.h"
#include "isis/vty.h"

#define LSDB_LSPS_MAX 65536

/* Sorted by ID, so the fragments of a router or pseudonode are adjacent. */
typedef ARRAY_OF(struct lsp) lsp_array;

/* Which database is meant, and how to read it. */
struct lsdb_source {
	struct vty *vty;
	const hostname_array *hostnames;
	const char *vrf, *tag;
	int level;
	isis_id own_system;
	/* Set if a listed LSP could not be fetched, as when its router was just renamed. */
	bool *missed;
};

/*
 * Fetches the LSPs that are new. Returns 1 if routes or names may change as a
 * result, 0 if LSPs were at most refreshed, or -1 with @err.
 */
int lsdb_update(lsp_array *lsps, const struct lsdb_source *source,
		struct error *err);
void lsdb_free(lsp_array *lsps);

/* The first fragment of a router or pseudonode, unless missing or purged. */
const struct lsp *lsdb_node(const lsp_array *lsps, isis_id node);
/* The next fragment of the same router or pseudonode, or NULL. */
const struct lsp *lsdb_next_fragment(const lsp_array *lsps,
				     const struct lsp *lsp);

/* @node may be NULL. A "break" leaves only the current fragment. */
#define lsdb_for_each_edge(edge, lsps, node)                    \
	for (const struct lsp *edge##_lsp = (node); edge##_lsp; \
	     edge##_lsp = lsdb_next_fragment(lsps, edge##_lsp)) \
		array_for_each(edge, &edge##_lsp->edges)

/* Whether this is the first fragment of a router, and not purged. */
bool lsp_is_router(const struct lsp *lsp);

#endif
