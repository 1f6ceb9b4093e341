/* SPDX-License-Identifier: GPL-2.0 */
/* A probe, and what its two replies tell. */
#ifndef XECHO_MULTICAST_ECHO_H
#define XECHO_MULTICAST_ECHO_H

#include "multicast/client/mping.h"

int echo_send(struct client *c, struct probe *probe);
void echo_reply(struct remote *r, enum leg leg, const struct mp_msg *msg,
		const struct datagram *d);
void echo_expired(struct client *c, struct probe *probe, struct reply *event);
/* An ICMP error about a request, of which @quote is the beginning. */
void echo_error(struct remote *r, const uint8_t *quote,
		const struct datagram *d);

#endif
