/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that a client sends. Each function returns 0 or a negative errno. */
#ifndef XECHO_MULTICAST_REQUEST_H
#define XECHO_MULTICAST_REQUEST_H

#include "multicast/client/mping.h"

/* Asks the attempt at @index for a group and a session, or for its information. */
int request_init(struct remote *r, unsigned int index);
/*
 * Sends a hello: an Echo Request that only asks whether a server is there, for
 * servers that do not know Init.
 */
int request_hello(struct remote *r, unsigned int index, bool v1);

int request_probe(struct remote *r, struct probe *probe);
/* Sends a probe again, with a Client Timestamp that tells how much later. */
int request_repeat(struct remote *r, struct probe *probe);
/*
 * Sends a control: an Echo Request of at least @size bytes that is no probe.
 * Its replies help to judge the path, but count in no statistics.
 */
int request_control(struct remote *r, size_t size);

/* Whether @reply answers a hello or a control, which count toward no probe. */
bool request_was_uncounted(const struct mp_msg *reply);

#endif
