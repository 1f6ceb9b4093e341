/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The wait for multicast after a join. Switches and routers need time to act on
 * one, so a reply that is missing meanwhile is no sign of a fault. If the run
 * has no new probe to send, it repeats the newest that was answered.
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
/* A reply came to one of the small controls that go with large probes. */
void tree_control_came(struct remote *r, enum leg leg);
/* A probe or a repeat that left at @sent has had its unicast reply. */
void tree_request_answered(struct remote *r, int64_t sent);
/*
 * Whether a large request has drawn only unicast after a small one drew multicast.
 * The small one alone proves nothing, as the tree may have formed just before it.
 */
bool tree_drops_large(const struct remote *r);
/* Sends out scouts for a while, as multicast that stopped may have moved. */
void tree_search(struct remote *r);

#endif
