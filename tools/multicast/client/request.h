/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that a client sends. Each function returns 0 or a negative errno. */
#ifndef XECHO_MULTICAST_REQUEST_H
#define XECHO_MULTICAST_REQUEST_H

#include "multicast/client/mping.h"

/* Asks the attempt at @index for a group and a session, or for its information. */
int request_init(struct remote *r, unsigned int index);
/* Finds out by an Echo Request whether a server that has no Init is there. */
int request_hello(struct remote *r, unsigned int index, bool v1);

int request_probe(struct remote *r, struct probe *probe);
/* Sends a probe again, with a Client Timestamp that tells how much later. */
int request_repeat(struct remote *r, struct probe *probe);
/* A small request beside large ones, to show whether their size is at fault. */
int request_control(struct remote *r);

/* Whether @reply answers a hello or a control, which count toward no probe. */
bool request_was_uncounted(const struct mp_msg *reply);

#endif
