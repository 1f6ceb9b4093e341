/* SPDX-License-Identifier: GPL-2.0 */
/* Getting a group and a session from a server, and getting them again. */
#ifndef XECHO_MULTICAST_SESSION_H
#define XECHO_MULTICAST_SESSION_H

#include "multicast/client/mping.h"

void session_init(struct remote *r);
void session_free(struct remote *r);

/* Call it once r->addresses is known. */
void session_start(struct remote *r);
/*
 * Takes a unicast message, other than a reply to a probe, that answers the
 * attempt at @index.
 */
void session_message(struct remote *r, unsigned int index,
		     const struct mp_msg *msg, const struct datagram *d);
/*
 * Greets again a server that has forgotten us or has gone. The unanswered
 * probes are withdrawn, so that they do not count as loss.
 */
void session_renew(struct remote *r);

#endif
