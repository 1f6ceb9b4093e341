/* SPDX-License-Identifier: GPL-2.0 */
/* Following isisd through changes, restarts and hangs. */
#ifndef ISIS_FOLLOW_H
#define ISIS_FOLLOW_H

#include "isis/isisd.h"
#include "isis/route.h"
#include "isis/warnings.h"

struct follower {
	struct vty vty;
	/* Both are empty while isisd is gone. */
	struct isisd isisd;
	route_array routes;
	/* Private. */
	int64_t next_thorough, next_attempt;
	warning_array faults;
};

/*
 * Polls once. Returns 1 if there is news, meaning that routes or names may have
 * changed, 0 if not, or -1 with @err.
 */
int follower_read(struct follower *f, struct error *err);
/*
 * Like follower_read(), but on an error it logs it and forgets all routes and
 * names. Returns whether there is news.
 */
bool follower_poll(struct follower *f);
void follower_close(struct follower *f);

#endif
