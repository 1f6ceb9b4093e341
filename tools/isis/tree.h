/* SPDX-License-Identifier: GPL-2.0 */
/* The shortest paths of one instance, at one level and for one IP version. */
#ifndef ISIS_TREE_H
#define ISIS_TREE_H

#include <linux/xecho_clnp.h>
#include "isis/isisd.h"
#include "isis/show/topology.h"

#define UNREACHABLE UINT64_MAX

/* Next hops of equal cost. Any beyond the array's size are dropped. */
struct hops {
	size_t count;
	const struct adjacency *at[XECHO_CLNP_HOPS_MAX];
};

struct path {
	uint64_t metric;
	struct hops hops;
	/* The topology does not say for certain which hops lead to this node. */
	bool in_doubt;
};

struct tree {
	const struct instance *instance;
	int level;
	enum family family;
	const lsp_array *lsps;
	/* This router's own first fragment, or NULL if it has none yet. */
	const struct lsp *root;
	/* Parallel to @lsps. Only the entries of first fragments are used. */
	struct path *paths;
	/* isisd has a default route in this tree. */
	bool has_default;
};

/* Makes a tree in which nothing is reachable yet. */
void tree_init(struct tree *tree, const struct instance *instance, int level,
	       enum family family);
void tree_free(struct tree *tree);

struct path *tree_path(const struct tree *tree, const struct lsp *node);
/* Whether this router carries the IP version of the tree. */
bool tree_has_family(const struct tree *tree, const struct lsp *node);
/* Whether isisd would send traffic for others through this router or LAN. */
bool tree_is_transit(const struct tree *tree, const struct lsp *node);
/* Whether this tree uses the separate topology for IPv6 (RFC 5120). */
bool tree_is_ipv6_topology(const struct tree *tree);
bool tree_has_adjacency(const struct tree *tree, const struct adjacency *a);

void hops_add(struct hops *hops, const struct adjacency *adjacency);
/*
 * A shorter way replaces the path's hops, and an equal one adds to them.
 * Returns whether the way is shorter.
 */
bool path_offer(struct path *path, uint64_t metric, const struct hops *hops);

#endif
