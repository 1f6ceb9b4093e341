/* SPDX-License-Identifier: GPL-2.0 */
/* Which links PROBE can find under one policy and not under another. */
#ifndef XECHOCTL_EXPOSURE_H
#define XECHOCTL_EXPOSURE_H

#include "xechoctl/devices.h"
#include "xechoctl/scopes.h"

/*
 * A "way" is how a query finds a link: by one of the four PROBE kinds, or by
 * the link's description. A set of ways uses the kinds' bits and this one.
 */
#define WAY_DESCRIPTION (2 * XECHO_KIND_NEIGHBOR)
#define WAYS 5

/* The names of the ways, by bit. */
extern const char *const way_names[WAYS];

/* What one policy makes of one link. */
struct view {
	struct settings settings;
	/* Its security domain, as a number below the count of links. */
	size_t domain;
	/*
	 * @asks has the ways in which some source may ask through this link.
	 * @shows has the ways in which a query can find this link.
	 */
	unsigned int asks, shows;
};

/* Returns an array with a view for each device, which the caller frees. */
struct view *views_new(const struct table *draft,
		       const struct devices *devices);

/*
 * A viewer is a link on which requests come in, and a target is a link that
 * they ask about. Requests on any of @viewers find each of @targets in @ways.
 */
struct exposure {
	unsigned int ways;
	/* Indexes into devices->all, in ascending order. */
	const size_t *targets, *viewers;
	size_t target_count, viewer_count;
};

/*
 * Calls @fn for everything that queries can find under @after but could not
 * under @before. Both have @count views. Each pair of a target and a viewer
 * appears in at most one call.
 */
void for_each_exposure(const struct view *before, const struct view *after,
		       size_t count,
		       void (*fn)(const struct exposure *, void *ctx),
		       void *ctx);

#endif
