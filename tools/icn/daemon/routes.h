/* SPDX-License-Identifier: GPL-2.0 */
/* Where a name leads, by the configured routes and the applications' prefixes. */
#ifndef XECHO_ICN_ROUTES_H
#define XECHO_ICN_ROUTES_H

#include "icn/daemon/peers.h"
#include "icn/daemon/rib.h"

/* The longest match in each table, or NULL. */
struct match {
	struct served *served;
	struct route *route;
};

/* An application, or a next hop of the configuration. */
struct hop {
	struct face *face; /* NULL if all faces of @peer are to be tried */
	struct peer *peer; /* NULL for an application */
	struct turn *turn;
	uint32_t cost;
	/*
	 * 0 for the longest prefix, and more for each shorter one. A lower tier
	 * is preferred, whatever the cost.
	 */
	uint8_t tier;
};

struct hops {
	unsigned int count;
	bool member; /* the asker has itself registered the longest prefix */
	struct hop hop[MEMBERS_MAX + NEXTHOPS_MAX];
};

/* Looks up the first @count components of @name. */
struct match routes_match(const struct name *name, unsigned int count);

/* At equal length, an application comes before a route. */
static inline bool match_is_app(struct match m)
{
	return m.served &&
	       (!m.route || m.served->prefix.depth >= m.route->prefix.depth);
}

/* The components of the longer prefix; 0 if there is none. */
static inline unsigned int match_depth(struct match m)
{
	if (match_is_app(m))
		return m.served->prefix.depth;
	return m.route ? m.route->prefix.depth : 0;
}

/*
 * Finds every hop for @name, in order of tier. The hop that leads to @asker is
 * not left out. @asker may be NULL.
 */
void routes_gather(const struct name *name, const struct face *asker,
		   struct hops *hops);
/*
 * The name by which an Interest is routed: its own, or the first of its hints
 * that has a route, which is then put in @room. NULL if no hint has one.
 */
const struct name *routes_name_of(const struct packet *interest,
				  struct name *room);
/* Whether @face is among the first choices for exactly @name. */
bool routes_lead_to(const struct name *name, const struct face *face);

#endif
