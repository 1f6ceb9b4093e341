// SPDX-License-Identifier: GPL-2.0
/*
 * A row of the topology is taken as it stands if its names are unique. Any
 * other router is in doubt, and search.c finds its path from the LSPs. The
 * search still starts from the links that isisd uses, at the cost that it shows.
 */
#include <string.h>
#include "isis/paths.h"
#include "isis/search.h"

/* What it costs to reach a neighbour over one adjacency. */
struct cost {
	/* The lowest metric to the neighbour in this router's own LSP. */
	uint64_t announced;
	/*
	 * The lowest metric among the topology's rows that use this adjacency
	 * and may be about the neighbour itself, or UNREACHABLE.
	 */
	uint64_t shown;
};

struct reader {
	struct tree *tree;
	const struct labels *labels;
	struct cost *costs; /* for each adjacency */
};

static bool lan_has(const lsp_array *lsps, isis_id lan, isis_id system)
{
	lsdb_for_each_edge(edge, lsps, lsdb_node(lsps, lan))
		if (edge->to == system)
			return true;
	return false;
}

static uint64_t announced_cost(const struct tree *tree, isis_id system)
{
	uint64_t cost = UNREACHABLE;

	lsdb_for_each_edge(edge, tree->lsps, tree->root)
		if ((edge->kind == EDGE_IPV6) == tree_is_ipv6_topology(tree) &&
		    edge->metric < cost &&
		    (id_is_pseudonode(edge->to) ?
			     lan_has(tree->lsps, edge->to, system) :
			     edge->to == system))
			cost = edge->metric;
	return cost;
}

/* Notes the cost of each adjacency that a row may mean, and returns one of them. */
static const struct adjacency *read_next_hop(struct reader *r,
					     const struct topology_hop *hop)
{
	const struct instance *instance = r->tree->instance;
	const struct adjacency *found = NULL;

	array_for_each(a, &instance->adjacencies) {
		struct cost *cost = &r->costs[a - instance->adjacencies.at];

		if (!tree_has_adjacency(r->tree, a) ||
		    strcmp(a->neighbor.link, hop->link) ||
		    !labels_match(r->labels, hop->neighbor, a->system))
			continue;
		if (hop->metric >= cost->announced &&
		    hop->metric < cost->shown &&
		    labels_match(r->labels, hop->router, a->system))
			cost->shown = hop->metric;
		found = a;
	}
	return found;
}

static void read_hop(const struct topology_hop *hop, void *ctx)
{
	struct reader *r = ctx;
	const struct adjacency *adjacency = read_next_hop(r, hop);
	const struct lsp *node = NULL;
	isis_id router, neighbor;

	if (labels_identify(r->labels, hop->router, &router))
		node = lsdb_node(r->tree->lsps, router);
	if (!node)
		return;
	if (!labels_identify(r->labels, hop->neighbor, &neighbor))
		tree_path(r->tree, node)->in_doubt = true;
	/* An adjacency that has gone down stays in the topology until the next SPF. */
	else if (adjacency)
		path_offer(tree_path(r->tree, node), hop->metric,
			   &(struct hops){ 1, { adjacency } });
}

/*
 * Marks as in doubt the routers whose names are ambiguous, and all LANs, which
 * the search must cross. Returns whether any router is in doubt.
 */
static bool mark_doubts(struct tree *tree, const struct labels *labels)
{
	bool any = false;

	array_for_each(node, tree->lsps) {
		struct path *path = tree_path(tree, node);

		if (node == tree->root) {
			*path = (struct path){ .metric = UNREACHABLE };
		} else if (!lsp_is_router(node)) {
			path->in_doubt = true;
		} else if (path->in_doubt ||
			   !labels_are_unique(labels, node->id)) {
			*path = (struct path){ UNREACHABLE, .in_doubt = true };
			any = true;
		}
	}
	return any;
}

/*
 * Starts the search with the neighbours that are in doubt. A name of several
 * words garbles its rows of the topology, so such a neighbour gets the
 * announced cost instead of the shown one.
 */
static void offer_neighbors(const struct reader *r)
{
	const struct tree *tree = r->tree;

	array_for_each(a, &tree->instance->adjacencies) {
		const struct lsp *node = lsdb_node(tree->lsps, a->system);
		const struct cost *cost =
			&r->costs[a - tree->instance->adjacencies.at];
		uint64_t metric = labels_are_plain(r->labels, a->system) ?
					  cost->shown :
					  cost->announced;

		if (node && tree_has_adjacency(tree, a) &&
		    tree_path(tree, node)->in_doubt && metric != UNREACHABLE)
			path_offer(tree_path(tree, node), metric,
				   &(struct hops){ 1, { a } });
	}
}

void paths_read(struct tree *tree, const struct labels *labels)
{
	const struct instance *instance = tree->instance;
	struct text table = topology_table(text_of(instance->topology ?: ""),
					   tree->level, tree->family);
	struct reader r = { tree, labels, NULL };

	if (!tree->root || table.at == table.end)
		return;
	r.costs = xcalloc(instance->adjacencies.count, sizeof(*r.costs));
	for (size_t i = 0; i < instance->adjacencies.count; i++) {
		isis_id neighbor = instance->adjacencies.at[i].system;

		r.costs[i].announced = announced_cost(tree, neighbor);
		r.costs[i].shown = UNREACHABLE;
	}
	tree->has_default = topology_parse(table, read_hop, &r);
	if (mark_doubts(tree, labels)) {
		offer_neighbors(&r);
		search_doubtful_paths(tree);
	}
	free(r.costs);
}
