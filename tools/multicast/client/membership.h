/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Joining the group on each link where a server's multicast may come in. Left to
 * itself, the kernel would join by the route to the group: most often the
 * default route, or none. But multicast comes down the path to its source.
 */
#ifndef XECHO_MULTICAST_MEMBERSHIP_H
#define XECHO_MULTICAST_MEMBERSHIP_H

#include "multicast/client/mping.h"

/* Joins r->group on the links that the routes name. */
int membership_join(struct remote *r, struct error *err);
/* Joins on the links that the routes name now. Returns whether any is new. */
bool membership_follow_routes(struct remote *r);
/* Joins for the source and link of a reply. Returns whether either is new. */
bool membership_follow_reply(struct remote *r, const struct datagram *d);

/*
 * Scouts are joins that look for multicast where the routes do not expect it: on
 * the other links, and from other sources.
 */
void membership_send_scouts(struct remote *r);
void membership_recall_scouts(struct remote *r);

void membership_leave(struct remote *r);

#endif
