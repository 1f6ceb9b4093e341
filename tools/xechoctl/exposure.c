// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include "xechoctl/exposure.h"
#include "xechoctl/xechoctl.h"

const char *const way_names[WAYS] = { "name", "index", "address", "neighbor",
				      "description" };

/* For each LINK, the PROBE kinds that its allow lines grant to some source. */
static struct table *kinds_by_dev(const struct table *draft)
{
	struct table *allowed = must_table(sizeof(uint32_t));

	if (!(draft_protocols(draft) & 1U << XECHO_PROTO_PROBE))
		return allowed;
	for (const struct drafted *d = table_oldest(draft); d;
	     d = table_newer(d)) {
		const char *dev = line_dev(&d->line);
		uint32_t *kinds;

		if (d->line.key.type != XECHO_LINE_TYPE_ALLOW)
			continue;
		kinds = must_get(allowed, dev, strlen(dev));
		*kinds |= d->line.value.kinds & KINDS_PROBE;
	}
	return allowed;
}

static unsigned int ways_allowed(const struct table *allowed,
				 const struct scopes *scopes)
{
	unsigned int ways = 0;

	for (int i = 0; i < scopes->count; i++) {
		const char *dev = scopes->dev[i];
		const uint32_t *kinds = table_find(allowed, dev, strlen(dev));

		ways |= kinds ? *kinds : 0;
	}
	return ways & XECHO_KIND_NAME ? ways | WAY_DESCRIPTION : ways;
}

/* Gives each new key the next number, from 0. */
static size_t number_of(struct table *numbers, const void *key, size_t len)
{
	size_t *number = must_get(numbers, key, len);

	if (!*number)
		*number = table_count(numbers);
	return *number - 1;
}

struct view *views_new(const struct table *draft, const struct devices *devices)
{
	struct view *views = xcalloc(devices->count + 1, sizeof(*views));
	struct table *domains = must_table(sizeof(size_t));
	struct table *allowed = kinds_by_dev(draft);

	for (size_t n = 0; n < devices->count; n++) {
		const struct device *device = &devices->all[n];
		struct view *view = &views[n];
		struct domain_key domain;
		struct scopes scopes;

		scopes_of_name(&scopes, device->name);
		view->settings = in_force_in(draft, &scopes).settings;
		domain = domain_key(device->vrf, view->settings.domain);
		view->domain = number_of(domains, &domain, sizeof(domain));
		if (view->settings.accept && device->receiver == device)
			view->asks = ways_allowed(allowed, &scopes);
		view->shows = KINDS_PROBE & ~XECHO_KIND_NAME;
		if (view->settings.by_name)
			view->shows |= XECHO_KIND_NAME;
		if (view->settings.by_description)
			view->shows |= WAY_DESCRIPTION;
	}
	table_free(allowed);
	table_free(domains);
	return views;
}

static unsigned int ways_found(const struct view *views, size_t viewer,
			       size_t target)
{
	return views[viewer].domain == views[target].domain ?
		       views[viewer].asks & views[target].shows :
		       0;
}

struct list {
	size_t *at;
	size_t count;
};

static void append(struct list *list, size_t position)
{
	list->at = xgrow(list->at, list->count, sizeof(*list->at));
	list->at[list->count++] = position;
}

static void free_lists(struct list *lists, size_t count)
{
	for (size_t i = 0; i < count; i++)
		free(lists[i].at);
	free(lists);
}

/*
 * Links that agree in their domains and in what they show are found by the same
 * viewers. Taking them together keeps the output from listing every pair.
 */
static struct list *group_targets(const struct view *before,
				  const struct view *after, size_t count)
{
	struct list *groups = xcalloc(count + 1, sizeof(*groups));
	struct table *numbers = must_table(sizeof(size_t));

	for (size_t i = 0; i < count; i++) {
		const size_t key[] = { before[i].domain, before[i].shows,
				       after[i].domain, after[i].shows };

		append(&groups[number_of(numbers, key, sizeof(key))], i);
	}
	table_free(numbers);
	return groups;
}

void for_each_exposure(const struct view *before, const struct view *after,
		       size_t count,
		       void (*fn)(const struct exposure *, void *ctx),
		       void *ctx)
{
	struct list *groups = group_targets(before, after, count);
	struct list *askers = xcalloc(count + 1, sizeof(*askers));

	for (size_t i = 0; i < count; i++)
		if (after[i].asks)
			append(&askers[after[i].domain], i);
	for (const struct list *group = groups; group->count; group++) {
		struct list *by_ways = xcalloc(1 << WAYS, sizeof(*by_ways));
		size_t target = group->at[0];
		const struct list *near = &askers[after[target].domain];

		for (size_t i = 0; i < near->count; i++) {
			size_t viewer = near->at[i];

			append(&by_ways[ways_found(after, viewer, target) &
					~ways_found(before, viewer, target)],
			       viewer);
		}
		for (unsigned int ways = 1; ways < 1 << WAYS; ways++)
			if (by_ways[ways].count)
				fn(&(struct exposure){ ways, group->at,
						       by_ways[ways].at,
						       group->count,
						       by_ways[ways].count },
				   ctx);
		free_lists(by_ways, 1 << WAYS);
	}
	free_lists(askers, count);
	free_lists(groups, count);
}
