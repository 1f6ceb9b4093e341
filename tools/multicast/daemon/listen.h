/* SPDX-License-Identifier: GPL-2.0 */
/* mpingd's sockets, which follow the configuration. */
#ifndef XECHO_MULTICAST_LISTEN_H
#define XECHO_MULTICAST_LISTEN_H

#include <event2/event.h>
#include "multicast/engine/policy.h"

struct listener {
	struct endpoint endpoint;
	unsigned int ifindex; /* of endpoint.device, or 0 */
	int fd;
	struct event *event;
};

/*
 * Listens on @p's endpoints and no others, keeping the sockets that stay.
 * @readable gets the listener. On failure, nothing has changed.
 */
int listen_apply(struct event_base *base, const struct policy *p,
		 event_callback_fn readable, struct error *err);
void listen_stop(void);

#endif
