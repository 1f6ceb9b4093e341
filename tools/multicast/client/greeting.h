/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding the address and port at which a server answers. The addresses of a name
 * start a moment apart, and the first to answer wins. A round ends when every
 * attempt has failed. A watch and a mesh then begin another.
 */
#ifndef XECHO_MULTICAST_GREETING_H
#define XECHO_MULTICAST_GREETING_H

#include "multicast/client/mping.h"

void greeting_init(struct remote *r);
void greeting_free(struct remote *r);

/* Lists the attempts for r->addresses. */
void greeting_plan(struct remote *r);
/* Greets by every attempt, or only by the chosen one if there is one. */
void greeting_start(struct remote *r);
/* Brings the next round forward, for a peer that has just sent us an Init. */
void greeting_hasten(struct remote *r);
/* Makes the attempt at @index the remote's server, and ends the greeting. */
void greeting_choose(struct remote *r, unsigned int index);
/* Fails the attempt at @index. @why completes the sentence "the server ...". */
void greeting_refused(struct remote *r, unsigned int index, const char *why);
/* Takes an ICMP error. Returns false if it is about none of the attempts. */
bool greeting_error(struct remote *r, const struct datagram *d);

#endif
