/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The wait for multicast after a join. Switches and routers need time to act on
 * one, so a reply that is missing meanwhile is no sign of a fault. If the run
 * has no new probe to send, it repeats its newest.
 */
#ifndef XECHO_MULTICAST_TREE_H
#define XECHO_MULTICAST_TREE_H

#include "multicast/client/mping.h"

void tree_init(struct remote *r);
void tree_free(struct remote *r);

/* Starts the wait. Call it after each new join. */
void tree_expect(struct remote *r);
bool tree_is_awaited(const struct remote *r);
/* @probe has had its unicast reply, after @rtt, and so far no other. */
void tree_unicast_came(struct remote *r, struct probe *probe, int64_t rtt);
void tree_multicast_came(struct remote *r);
/* Sends out scouts for a while, as multicast that stopped may have moved. */
void tree_search(struct remote *r);

#endif
