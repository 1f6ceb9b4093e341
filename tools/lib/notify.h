/* SPDX-License-Identifier: GPL-2.0 */
/* Reports to a service manager, by the protocol that sd_notify(3) describes. */
#ifndef XECHO_LIB_NOTIFY_H
#define XECHO_LIB_NOTIFY_H

#include "lib/util.h"

/*
 * Tells the manager at $NOTIFY_SOCKET that the service has started. Returns 0,
 * also when there is no such variable, or -1 with @err.
 */
int notify_ready(struct error *err);
/* Logs "ready", calls notify_ready(), and logs a warning if that fails. */
void notify_announce_ready(void);

#endif
