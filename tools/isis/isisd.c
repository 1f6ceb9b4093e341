// SPDX-License-Identifier: GPL-2.0
/*
 * A poll has up to three steps, each dearer for isisd than the one before:
 *
 *  1. the summary and the neighbours, always;
 *  2. the list of LSPs and those that are new, if the summary shows activity;
 *  3. the topology, if more has happened than the refreshing of LSPs.
 */
#include <string.h>
#include "isis/isisd.h"

/*
 * The first SPF run that a poll sees after a change may have begun before the
 * change. Only the second is sure to include it.
 */
#define RUNS_TO_SETTLE 2

struct poll {
	struct isisd *isisd;
	struct vty *vty;
	bool thorough, has_hostnames, needs_topology;
	struct error *err;
};

bool isisd_can_ask_about(const char *vrf)
{
	/* In a command, "all" means every VRF and "|" starts a filter. */
	return *vrf && strcmp(vrf, "all") && !strpbrk(vrf, " \t\r|");
}

static void free_instances(struct isisd *isisd)
{
	array_for_each(instance, &isisd->instances) {
		for (int i = 0; i < LEVELS; i++)
			lsdb_free(&instance->levels[i].lsps);
		array_clear(&instance->adjacencies);
		free(instance->topology);
	}
	array_clear(&isisd->instances);
}

void isisd_forget(struct isisd *isisd)
{
	free_instances(isisd);
	hostnames_free(&isisd->hostnames);
	array_clear(&isisd->neighbors);
}

static bool same_instance(const struct summary *a, const struct summary *b)
{
	return !strcmp(a->vrf, b->vrf) && !strcmp(a->tag, b->tag) &&
	       a->system == b->system &&
	       !memcmp(&a->areas, &b->areas, sizeof(a->areas)) &&
	       a->levels[0].enabled == b->levels[0].enabled &&
	       a->levels[1].enabled == b->levels[1].enabled;
}

/* Starts afresh if an instance has come, gone, or changed its identity. */
static void match_instances(struct poll *p, const summary_array *summaries)
{
	struct isisd *isisd = p->isisd;
	bool same = summaries->count == isisd->instances.count;

	for (size_t i = 0; same && i < summaries->count; i++)
		same = same_instance(&summaries->at[i],
				     &isisd->instances.at[i].summary);
	if (same)
		return;
	free_instances(isisd);
	array_for_each(summary, summaries)
		*array_add(&isisd->instances) =
			(struct instance){ .summary = *summary };
	p->thorough = true;
}

static int read_neighbors(struct poll *p)
{
	neighbor_array now = {};
	struct text text;
	int ret;

	if (vty_show(p->vty, &text, p->err, "all", "neighbor detail"))
		return -1;
	ret = neighbors_parse(text, &now, p->err);
	p->thorough |= !array_equal(&now, &p->isisd->neighbors);
	array_clear(&p->isisd->neighbors);
	p->isisd->neighbors = now;
	return ret;
}

static int read_hostnames(struct poll *p)
{
	struct text text;

	if (p->has_hostnames)
		return 0;
	p->has_hostnames = true;
	if (vty_show(p->vty, &text, p->err, "all", "hostname"))
		return -1;
	return hostnames_parse(text, &p->isisd->hostnames, p->err);
}

static int read_lsps(struct poll *p, struct instance *instance, int index)
{
	struct level *level = &instance->levels[index];
	bool missed = false;
	const struct lsdb_source source = {
		.vty = p->vty,
		.hostnames = &p->isisd->hostnames,
		.vrf = instance->summary.vrf,
		.tag = instance->summary.tag,
		.level = index + 1,
		.own_system = instance->summary.system,
		.missed = &missed,
	};
	int ret;

	if (read_hostnames(p))
		return -1;
	ret = lsdb_update(&level->lsps, &source, p->err);
	level->read_again = missed && !level->read_again;
	return ret;
}

static int follow_level(struct poll *p, struct instance *instance, int index,
			const struct level_activity *now)
{
	struct level_activity *before = &instance->summary.levels[index];
	struct level *level = &instance->levels[index];
	bool has_run = now->spf_runs != before->spf_runs;
	int changed = 0;

	if (!now->enabled)
		return 0;
	if (p->thorough || has_run || level->read_again ||
	    now->own_lsps != before->own_lsps)
		changed = read_lsps(p, instance, index);
	*before = *now;
	if (has_run && level->runs_awaited) {
		level->runs_awaited--;
		p->needs_topology = true;
	}
	if (!now->spf_pending)
		level->runs_awaited = 0;
	if (changed || p->thorough) {
		level->runs_awaited = RUNS_TO_SETTLE;
		p->needs_topology = true;
	}
	return changed < 0 ? -1 : 0;
}

typedef ARRAY_OF(isis_id) id_array;

static int by_value(const void *a, const void *b)
{
	return COMPARE(*(const isis_id *)a, *(const isis_id *)b);
}

static void list_routers(id_array *out, const lsp_array *lsps, isis_id node)
{
	lsdb_for_each_edge(edge, lsps, lsdb_node(lsps, node))
		if (!id_is_pseudonode(edge->to) && out->count < LSDB_LSPS_MAX)
			*array_add(out) = edge->to;
}

/* The routers that are one link away, as the LSPs have it. Some come twice. */
static id_array adjacent_systems(const struct instance *instance)
{
	isis_id own = instance->summary.system;
	id_array systems = {};

	for (int i = 0; i < LEVELS; i++) {
		const lsp_array *lsps = &instance->levels[i].lsps;

		list_routers(&systems, lsps, own);
		lsdb_for_each_edge(edge, lsps, lsdb_node(lsps, own))
			if (id_is_pseudonode(edge->to))
				list_routers(&systems, lsps, edge->to);
	}
	array_sort(&systems, by_value);
	return systems;
}

static int read_adjacencies_to(struct poll *p, struct instance *instance,
			       isis_id system)
{
	const struct summary *s = &instance->summary;
	neighbor_array found = {};
	char id[ID_TEXT_SIZE];
	struct text text;
	int ret;

	if (vty_show(p->vty, &text, p->err, s->vrf, "neighbor %s",
		     format_system_id(id, system)))
		return -1;
	text = text_section(text, "Area %s:", s->tag);
	ret = neighbors_parse(text, &found, p->err);
	array_for_each(neighbor, &found)
		if (instance->adjacencies.count < ADJACENCIES_MAX)
			*array_add(&instance->adjacencies) =
				(struct adjacency){ system, *neighbor };
	array_clear(&found);
	return ret;
}

/* The full list shows only host names, so each neighbour is asked for by ID. */
static int read_adjacencies(struct poll *p, struct instance *instance)
{
	id_array systems = adjacent_systems(instance);
	int ret = 0;

	array_clear(&instance->adjacencies);
	for (size_t i = 0; !ret && i < systems.count; i++)
		if (!i || systems.at[i] != systems.at[i - 1])
			ret = read_adjacencies_to(p, instance, systems.at[i]);
	array_clear(&systems);
	return ret;
}

static int read_topology(struct poll *p, struct instance *instance)
{
	struct text text;

	if (read_adjacencies(p, instance) ||
	    vty_show(p->vty, &text, p->err, instance->summary.vrf, "topology"))
		return -1;
	text = text_section(text, "Area %s:", instance->summary.tag);
	free(instance->topology);
	instance->topology = xasprintf("%.*s", (int)(text.end - text.at),
				       text.at);
	return 0;
}

static int follow(struct poll *p, const summary_array *summaries)
{
	struct isisd *isisd = p->isisd;

	match_instances(p, summaries);
	if (read_neighbors(p))
		return -1;
	for (size_t i = 0; i < summaries->count; i++) {
		const struct summary *now = &summaries->at[i];

		for (int j = 0; j < LEVELS && isisd_can_ask_about(now->vrf);
		     j++)
			if (follow_level(p, &isisd->instances.at[i], j,
					 &now->levels[j]))
				return -1;
	}
	if (!p->needs_topology)
		return p->thorough;
	if (read_hostnames(p))
		return -1;
	array_for_each(instance, &isisd->instances)
		if (isisd_can_ask_about(instance->summary.vrf) &&
		    read_topology(p, instance))
			return -1;
	return 1;
}

int isisd_poll(struct isisd *isisd, struct vty *vty, bool thorough,
	       struct error *err)
{
	struct poll p = { isisd, vty, thorough, .err = err };
	summary_array summaries = {};
	struct text text;
	int ret = -1;

	if (!vty_show(vty, &text, err, "all", "summary") &&
	    !summary_parse(text, &summaries, err))
		ret = follow(&p, &summaries);
	array_clear(&summaries);
	return ret;
}
