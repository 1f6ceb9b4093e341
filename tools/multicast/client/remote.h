/* SPDX-License-Identifier: GPL-2.0 */
/* A remote's phase, and what follows from it for the core's schedule. */
#ifndef XECHO_MULTICAST_REMOTE_H
#define XECHO_MULTICAST_REMOTE_H

#include "multicast/client/mping.h"

/*
 * A remote gets probes only in PHASE_PING. The run does not finish while one is
 * in PHASE_GREETING or PHASE_JOINING.
 */
void remote_enter(struct remote *r, enum phase phase);
/* Keeps the run from finishing while @wanted; @held tells whether it does now. */
void remote_hold_run(struct remote *r, bool *held, bool wanted);
/* Whether the remote is greeted until it answers, as in a watch or a mesh. */
bool remote_is_awaited(const struct remote *r);
bool remote_has_replied(const struct remote *r);
/* Lengthens a timeout that the user did not choose, if @rtt comes close to it. */
void remote_took(struct remote *r, int64_t rtt);

/* client_hint(), after the peer's name in a mesh. */
void remote_hint(const struct remote *r, const char *fmt, ...) PRINTF(2, 3);

/* client_abort(); whatever arrives afterwards is ignored. */
#define give_up(m, ...)                            \
	do {                                       \
		(m)->over = (m)->aborted = true;   \
		client_abort((m)->c, __VA_ARGS__); \
	} while (0)

#endif
