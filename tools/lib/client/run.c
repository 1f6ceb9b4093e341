// SPDX-License-Identifier: GPL-2.0
/* Waking the ping loop of schedule.c, and ending it. */
#include <event2/event.h>
#include "lib/client/private.h"

void run_wake(struct run *r)
{
	if (!r->pumping)
		event_active(r->timer, EV_TIMEOUT, 0);
}

void run_end(struct run *r)
{
	r->over = true;
	event_base_loopbreak(r->c.base);
}
