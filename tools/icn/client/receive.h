/* SPDX-License-Identifier: GPL-2.0 */
/* Matching what comes back to its probe or to a key that is being fetched. */
#ifndef XECHO_ICN_RECEIVE_H
#define XECHO_ICN_RECEIVE_H

#include "icn/client/link.h"

extern const struct link_hooks receive_hooks;

/* The core's callback for a probe that got no answer in time. */
void receive_nothing(struct client *c, struct probe *probe,
		     struct reply *event);

#endif
