/* SPDX-License-Identifier: GPL-2.0 */
/* The line of counters and table sizes that icnfwd logs on SIGUSR1. */
#ifndef XECHO_ICN_TALLY_H
#define XECHO_ICN_TALLY_H

#include <event2/event.h>

void tally_start(struct event_base *base);
void tally_stop(void);

#endif
