/* SPDX-License-Identifier: GPL-2.0 */
/* Getting a group and a session from a server, and getting them again. */
#ifndef XECHO_MULTICAST_SESSION_H
#define XECHO_MULTICAST_SESSION_H

#include "multicast/client/mping.h"

void session_init(struct remote *r);
void session_free(struct remote *r);

/* Call it once r->addresses is known. */
void session_start(struct remote *r);
/* A unicast message to the attempt at @index, other than a reply to a probe. */
void session_message(struct remote *r, unsigned int index,
		     const struct mp_msg *msg, const struct datagram *d);
/* The server has forgotten us or has gone, so the open requests are no loss. */
void session_renew(struct remote *r);

#endif
