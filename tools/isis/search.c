// SPDX-License-Identifier: GPL-2.0
#include "isis/search.h"

/* The longest path that narrow and wide metrics allow (RFC 3787). */
#define LONGEST_NARROW_PATH 1023
#define LONGEST_WIDE_PATH 0xfe000000

struct visit {
	/*
	 * Twice the metric, plus 1 for a router. At equal cost a LAN is then visited
	 * first, so that the routers behind it get all its hops.
	 */
	uint64_t order;
	const struct lsp *node;
};

struct search {
	struct tree *tree;
	/* The bits of enum edge_kind that isisd heeds in the standard topology. */
	unsigned int style;
	/* A binary heap, in which a node may stay after a shorter way is found. */
	ARRAY_OF(struct visit) queue;
};

static void enqueue(struct search *s, const struct lsp *node)
{
	struct visit visit = { 2 * tree_path(s->tree, node)->metric +
				       !id_is_pseudonode(node->id),
			       node };
	size_t i = s->queue.count;

	*array_add(&s->queue) = visit;
	for (; i && s->queue.at[(i - 1) / 2].order > visit.order;
	     i = (i - 1) / 2)
		s->queue.at[i] = s->queue.at[(i - 1) / 2];
	s->queue.at[i] = visit;
}

static struct visit dequeue(struct search *s)
{
	struct visit *heap = s->queue.at, first = heap[0];
	size_t count = --s->queue.count, i = 0;

	for (size_t child = 1; child < count; i = child, child = 2 * i + 1) {
		if (child + 1 < count &&
		    heap[child + 1].order < heap[child].order)
			child++;
		if (heap[child].order >= heap[count].order)
			break;
		heap[i] = heap[child];
	}
	heap[i] = heap[count];
	return first;
}

/* A router heeds the kinds of metric that it announces. */
static unsigned int metric_style(const struct tree *tree)
{
	unsigned int style = 0;

	lsdb_for_each_edge(edge, tree->lsps, tree->root)
		style |= edge->kind == EDGE_NARROW ? EDGE_NARROW : EDGE_WIDE;
	return style;
}

static void extend_from(struct search *s, const struct lsp *node)
{
	struct tree *tree = s->tree;
	const struct path from = *tree_path(tree, node);
	uint64_t longest = s->style & EDGE_WIDE ? LONGEST_WIDE_PATH :
						  LONGEST_NARROW_PATH;
	unsigned int kinds = s->style;

	/* All topologies share a LAN's LSP, so only routers have EDGE_IPV6. */
	if (tree_is_ipv6_topology(tree) && !id_is_pseudonode(node->id))
		kinds = EDGE_IPV6;
	lsdb_for_each_edge(edge, tree->lsps, node) {
		const struct lsp *next = lsdb_node(tree->lsps, edge->to);
		uint64_t metric = from.metric + edge->metric;

		if (next && edge->kind & kinds && metric <= longest &&
		    tree_path(tree, next)->in_doubt &&
		    path_offer(tree_path(tree, next), metric, &from.hops))
			enqueue(s, next);
	}
}

void search_doubtful_paths(struct tree *tree)
{
	struct search s = { .tree = tree, .style = metric_style(tree) };

	array_for_each(node, tree->lsps)
		if (tree_path(tree, node)->hops.count)
			enqueue(&s, node);
	while (s.queue.count) {
		struct visit visit = dequeue(&s);

		if (visit.order / 2 == tree_path(tree, visit.node)->metric &&
		    tree_is_transit(tree, visit.node))
			extend_from(&s, visit.node);
	}
	array_clear(&s.queue);
}
