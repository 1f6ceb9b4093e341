/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Telling multicast that has stopped from multicast that loses a reply now and
 * then. It has stopped if OUTAGE requests in a row draw only the unicast reply.
 * If -c ends the probes before that is known, controls (see request.h) follow
 * until it is.
 */
#ifndef XECHO_MULTICAST_OUTAGE_H
#define XECHO_MULTICAST_OUTAGE_H

#include "multicast/client/mping.h"

void outage_init(struct remote *r);
void outage_free(struct remote *r);

/* Call it when a probe's unicast reply comes, and when a reply times out. */
void outage_update(struct remote *r, struct probe *probe);
/* Call it when the multicast reply to the newest probe so far comes. */
void outage_end(struct remote *r);
void outage_control_came(struct remote *r, enum leg leg);

/* Whether any reply since the last multicast one is overdue. */
bool outage_is_suspected(const struct remote *r);
bool outage_is_certain(const struct remote *r);

#endif
