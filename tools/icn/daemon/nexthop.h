/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing the next hop: by the path label, or else from the FIB. */
#ifndef XECHO_ICN_NEXTHOP_H
#define XECHO_ICN_NEXTHOP_H

#include "icn/daemon/pit.h"

/* Finds the route that @r may take, or says why there is none. */
enum reason nexthop_route(struct request *r);

/*
 * Sends @r upstream for @entry, or says why not. Faces that the entry has not
 * tried come first; with @untried_only there is no second choice.
 */
enum reason nexthop_send(const struct request *r, struct pending *entry,
			 bool untried_only, int64_t now);

#endif
