/* SPDX-License-Identifier: GPL-2.0 */
/* The Forwarding Information Base: the routes of a configuration. */
#ifndef XECHO_ICN_FIB_H
#define XECHO_ICN_FIB_H

#include "icn/daemon/limits.h"
#include "icn/daemon/prefixes.h"

/* Where a round robin among next hops of equal cost has got to. */
struct turn {
	uint8_t taken, first;
};

struct nexthop {
	uint32_t peer; /* its place in the configuration's list */
	uint32_t cost;
};

struct route {
	struct prefix prefix;
	uint8_t count;
	struct turn turn;
	struct nexthop hops[NEXTHOPS_MAX];
};

/*
 * Adds a next hop to a table of struct route, or sets its cost. Returns 0,
 * -ENOSPC for too many prefixes, or -E2BIG for too many next hops of this one.
 */
int fib_add(struct prefixes *fib, const struct name *prefix,
	    struct nexthop hop);

#endif
