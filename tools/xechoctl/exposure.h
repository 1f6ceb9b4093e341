/* SPDX-License-Identifier: GPL-2.0 */
/* Which links PROBE can find under one policy and not under another. */
#ifndef XECHOCTL_EXPOSURE_H
#define XECHOCTL_EXPOSURE_H

#include "xechoctl/devices.h"
#include "xechoctl/scopes.h"

/* A way to find a link is a PROBE kind's bit, or this one. */
#define WAY_DESCRIPTION (2 * XECHO_KIND_NEIGHBOR)
#define WAYS 5

/* The names of the ways, by bit. */
extern const char *const way_names[WAYS];

/* What one policy makes of one link. */
struct view {
	struct settings settings;
	/* Equal for the links of one security domain, and below their number. */
	size_t domain;
	/* The ways in which some source may ask on it, and in which it is found. */
	unsigned int asks, shows;
};

/* One for each device. The caller frees them, before the draft. */
struct view *views_new(const struct table *draft,
		       const struct devices *devices);

/* Requests that come in on any of @viewers find each of @targets in @ways. */
struct exposure {
	unsigned int ways;
	/* Positions among the devices, in order. */
	const size_t *targets, *viewers;
	size_t target_count, viewer_count;
};

/*
 * Calls @fn for all that is found under @after and was not under @before. Both
 * have @count views. A target and a viewer meet in at most one call.
 */
void for_each_exposure(const struct view *before, const struct view *after,
		       size_t count,
		       void (*fn)(const struct exposure *, void *ctx),
		       void *ctx);

#endif
