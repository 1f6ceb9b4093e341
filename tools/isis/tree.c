// SPDX-License-Identifier: GPL-2.0
#include "isis/tree.h"

void tree_init(struct tree *tree, const struct instance *instance, int level,
	       enum family family)
{
	const lsp_array *lsps = &instance->levels[level - 1].lsps;

	*tree = (struct tree){
		.instance = instance,
		.level = level,
		.family = family,
		.lsps = lsps,
		.root = lsdb_node(lsps, instance->summary.system),
		.paths = xcalloc(lsps->count, sizeof(struct path)),
	};
	for (size_t i = 0; i < lsps->count; i++)
		tree->paths[i].metric = UNREACHABLE;
}

void tree_free(struct tree *tree)
{
	free(tree->paths);
}

struct path *tree_path(const struct tree *tree, const struct lsp *node)
{
	return &tree->paths[node - tree->lsps->at];
}

bool tree_is_ipv6_topology(const struct tree *tree)
{
	return tree->family == FAMILY_IPV6 &&
	       tree->root->flags.in_ipv6_topology;
}

bool tree_has_family(const struct tree *tree, const struct lsp *node)
{
	if (tree_is_ipv6_topology(tree))
		return node->flags.in_ipv6_topology;
	return tree->family == FAMILY_IPV4 ? node->flags.speaks_ipv4 :
					     node->flags.speaks_ipv6;
}

bool tree_is_transit(const struct tree *tree, const struct lsp *node)
{
	const struct lsp_flags *flags = &node->flags;

	if (id_is_pseudonode(node->id))
		return true;
	return tree_has_family(tree, node) &&
	       !(tree_is_ipv6_topology(tree) ? flags->ipv6_overloaded :
					       flags->overloaded);
}

bool tree_has_adjacency(const struct tree *tree, const struct adjacency *a)
{
	return a->neighbor.levels & 1 << (tree->level - 1);
}

void hops_add(struct hops *hops, const struct adjacency *adjacency)
{
	for (size_t i = 0; i < hops->count; i++)
		if (hops->at[i] == adjacency)
			return;
	if (hops->count < ARRAY_SIZE(hops->at))
		hops->at[hops->count++] = adjacency;
}

bool path_offer(struct path *path, uint64_t metric, const struct hops *hops)
{
	bool shorter = metric < path->metric;

	if (shorter) {
		path->metric = metric;
		path->hops.count = 0;
	}
	for (size_t i = 0; metric == path->metric && i < hops->count; i++)
		hops_add(&path->hops, hops->at[i]);
	return shorter;
}
