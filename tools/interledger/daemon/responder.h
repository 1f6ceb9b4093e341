/* SPDX-License-Identifier: GPL-2.0 */
/* The recipient's side of the ping protocol. */
#ifndef ILPINGD_RESPONDER_H
#define ILPINGD_RESPONDER_H

#include "interledger/daemon/node.h"

/* @config is used until the next call. */
void responder_configure(struct event_base *base, struct config *config);

void responder_take(struct request *request, const struct ilp_packet *prepare);

/* Takes no more pings, and gives those in progress a moment to finish. */
void responder_stop(void);

#endif
