/* SPDX-License-Identifier: GPL-2.0 */
/* The serving half of a node of a mesh: mpingd's engine, for the listed hosts. */
#ifndef XECHO_MULTICAST_RESPONDER_H
#define XECHO_MULTICAST_RESPONDER_H

#include "multicast/client/mping.h"

/* Opens the mesh's socket, and serves the remotes that have been added. */
int responder_start(struct mping *m, int family, struct error *err);
/* Answers the request in @buf, which has room for EXCHANGE_SIZE bytes. */
void responder_request(struct mping *m, const struct socket *s, uint8_t *buf,
		       const struct datagram *d);
/* Returns until when the peers need answers, if they run with our -c and -i. */
int64_t responder_needed_until(const struct mping *m);
/* Tells the peers that we are leaving, so that they count no loss. */
void responder_stop(struct mping *m);

#endif
