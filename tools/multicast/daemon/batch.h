/* SPDX-License-Identifier: GPL-2.0 */
/* Reading a batch of requests, and addressing their answers. */
#ifndef XECHO_MULTICAST_BATCH_H
#define XECHO_MULTICAST_BATCH_H

#include "multicast/daemon/listen.h"
#include "multicast/engine/serve.h"

/* Answers a bounded number of the requests that wait at @l. */
void batch_serve(struct server *s, const struct listener *l);

#endif
