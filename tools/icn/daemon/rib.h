/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Routing Information Base: the prefixes that local applications have
 * registered. They are kept apart from the configured routes, so that a reload
 * leaves them alone.
 */
#ifndef XECHO_ICN_RIB_H
#define XECHO_ICN_RIB_H

#include "icn/daemon/face.h"
#include "icn/daemon/fib.h"

/* What an application asks for, as in NFD's rib/register. */
struct terms {
	uint64_t origin; /* a face has one registration for each origin */
	uint64_t flags; /* NFD_CHILD_INHERIT and NFD_CAPTURE */
	uint32_t cost;
	int64_t expires; /* or 0 */
};

struct registration {
	struct face *face;
	struct terms terms;
	LIST_ENTRY(registration) members;
	/* Private. */
	LIST_ENTRY(registration) by_face;
	struct served *served;
	struct event *timer;
};

/* A prefix that has at least one registration. */
struct served {
	struct prefix prefix;
	LIST_HEAD(, registration) members;
	uint8_t count;
	struct turn turn;
};

/* A table of struct served. */
extern struct prefixes *rib;

void rib_start(void);
void rib_stop(void);

/* Adds a registration, or renews it on new terms. False at a limit. */
bool rib_register(struct face *face, const struct name *prefix,
		  const struct terms *terms);
void rib_unregister(struct face *face, const struct name *prefix,
		    uint64_t origin);
void rib_forget(struct face *face);

#endif
