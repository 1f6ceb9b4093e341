/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The daemon does one thing at a time, and waits only here, where it also
 * notices SIGINT and SIGTERM.
 */
#ifndef ISIS_WAIT_H
#define ISIS_WAIT_H

#include "lib/util.h"

void wait_start(void);
void wait_stop(void);

/* Whether a signal has asked the daemon to end. No wait blocks after that. */
bool wait_interrupted(void);

/* Returns whether @fd became readable before the @deadline of clock_now(). */
bool wait_readable(int fd, int64_t deadline);
void wait_a_while(int64_t duration);

#endif
