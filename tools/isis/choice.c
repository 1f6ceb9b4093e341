// SPDX-License-Identifier: GPL-2.0
/*
 * Level 1 comes before level 2, as in ISO 10589. Within a level, the paths for
 * IPv6 serve only where those for IPv4 do not reach. Every router has the same
 * preferences, so a PDU cannot go back and forth between two trees.
 */
#include <string.h>
#include "isis/choice.h"
#include "isis/paths.h"
#include "lib/isis_names.h"
#include "lib/table.h"

enum rank {
	RANK_OWN_AREA_DISCARD,
	RANK_OWN_AREA_RELAY,
	/* One rank for each tree follows. */
	RANK_FIRST_TREE,
};

struct chooser {
	struct table *choices;
	const struct instance *instance;
	char vrf[IFNAMSIZ];
	struct tree level_1[FAMILIES], level_2[FAMILIES];
};

static void offer(struct chooser *c, const struct nsap *prefix, bool is_area,
		  unsigned int rank, const struct path *path)
{
	struct destination to = { .prefix = *prefix, .is_area = is_area };
	struct choice *choice;

	strcpy(to.vrf, c->vrf);
	choice = table_find(c->choices, &to, sizeof(to));
	if (choice && rank >= choice->rank) {
		if (rank == choice->rank)
			path_offer(&choice->path, path->metric, &path->hops);
		return;
	}
	choice = choice ?: table_add(c->choices, &to, sizeof(to));
	if (choice)
		*choice = (struct choice){ to, rank, *path, c->instance };
}

static unsigned int rank_of(const struct tree *tree)
{
	return RANK_FIRST_TREE + (tree->level - 1) * FAMILIES + tree->family;
}

static bool reaches(const struct tree *tree, const struct lsp *node)
{
	return lsp_is_router(node) && tree_path(tree, node)->hops.count;
}

static bool reaches_any(const struct tree *tree)
{
	array_for_each(node, tree->lsps)
		if (reaches(tree, node))
			return true;
	return false;
}

static void offer_routers(struct chooser *c, const struct tree *tree)
{
	array_for_each(node, tree->lsps) {
		for (size_t i = 0; reaches(tree, node) && i < node->areas.count;
		     i++) {
			struct nsap prefix = system_prefix(&node->areas.at[i],
							   node->id);

			offer(c, &prefix, false, rank_of(tree),
			      tree_path(tree, node));
		}
	}
}

/*
 * The route to another area leads to the nearest of its routers that carries
 * transit traffic.
 */
static void offer_other_areas(struct chooser *c, const struct tree *tree)
{
	array_for_each(node, tree->lsps) {
		if (!reaches(tree, node) || !tree_is_transit(tree, node))
			continue;
		for (size_t i = 0; i < node->areas.count; i++)
			offer(c, &node->areas.at[i], true, rank_of(tree),
			      tree_path(tree, node));
	}
}

/*
 * The way to the nearest router that is attached to level 2. It has no hops if
 * isisd ignores the attached bit, or if this router is on level 2 itself.
 */
static struct path way_out(const struct chooser *c)
{
	struct path best = { .metric = UNREACHABLE };

	for (int family = 0; family < FAMILIES; family++)
		if (reaches_any(&c->level_2[family]))
			return best;
	for (int family = 0; family < FAMILIES && !best.hops.count; family++) {
		const struct tree *tree = &c->level_1[family];

		array_for_each(node, tree->lsps) {
			const struct path *path = tree_path(tree, node);

			if (tree->has_default && reaches(tree, node) &&
			    node->flags.attached && tree_has_family(tree, node))
				path_offer(&best, path->metric, &path->hops);
		}
	}
	return best;
}

/*
 * A level-2-only router does not know its area's level-1 routers. Returns a
 * path through the neighbours in @area that do, since they offer level 1.
 */
static struct path way_in(const struct chooser *c, const struct nsap *area)
{
	struct path path = {};

	if (c->instance->summary.levels[0].enabled)
		return path;
	array_for_each(a, &c->instance->adjacencies)
		if (a->neighbor.offers_level_1 &&
		    areas_contain(&a->neighbor.areas, area))
			hops_add(&path.hops, a);
	return path;
}

/*
 * Offers the route for unknown systems in this router's own areas. Level 1
 * alone does not show the area's level-2-only routers or another part of a
 * split area, and level 2 alone does not show its level-1 routers. So only a
 * router of both levels can tell that a system is absent, and it discards the
 * PDU. Other routers relay the PDU to such a router if they can.
 */
static void offer_own_areas(struct chooser *c, const struct areas *areas,
			    const struct path *out)
{
	for (size_t i = 0; i < areas->count; i++) {
		const struct nsap *area = &areas->at[i];
		struct path path = out->hops.count ? *out : way_in(c, area);

		offer(c, area, true,
		      path.hops.count ? RANK_OWN_AREA_RELAY :
					RANK_OWN_AREA_DISCARD,
		      &path);
	}
}

static void offer_all(struct chooser *c)
{
	struct path out = way_out(c);

	if (out.hops.count)
		offer(c, &(struct nsap){}, false, RANK_FIRST_TREE, &out);
	offer_own_areas(c, &c->instance->summary.areas, &out);
	for (int family = 0; family < FAMILIES; family++) {
		const struct tree *tree = &c->level_1[family];

		/*
		 * Every area address of a reachable level-1 router is an
		 * address of our own area.
		 */
		array_for_each(node, tree->lsps)
			if (reaches(tree, node))
				offer_own_areas(c, &node->areas, &out);
		offer_other_areas(c, &c->level_2[family]);
		offer_routers(c, tree);
		offer_routers(c, &c->level_2[family]);
	}
}

static void choose_for(struct table *choices, const struct instance *instance,
		       const struct labels *labels)
{
	struct chooser c = { .choices = choices, .instance = instance };
	const char *vrf = instance->summary.vrf;

	if (!instance->topology || strlen(vrf) >= IFNAMSIZ)
		return;
	if (strcmp(vrf, ISIS_DEFAULT_VRF))
		strcpy(c.vrf, vrf);
	for (int family = 0; family < FAMILIES; family++) {
		tree_init(&c.level_1[family], instance, 1, family);
		tree_init(&c.level_2[family], instance, 2, family);
		paths_read(&c.level_1[family], labels);
		paths_read(&c.level_2[family], labels);
	}
	offer_all(&c);
	for (int family = 0; family < FAMILIES; family++) {
		tree_free(&c.level_1[family]);
		tree_free(&c.level_2[family]);
	}
}

struct table *choices_make(const struct isisd *isisd)
{
	struct table *choices = table_new(DESTINATIONS_MAX,
					  sizeof(struct choice));
	struct labels labels;

	if (!choices)
		die("out of memory");
	labels_init(&labels, &isisd->hostnames);
	array_for_each(instance, &isisd->instances)
		choose_for(choices, instance, &labels);
	labels_free(&labels);
	return choices;
}
