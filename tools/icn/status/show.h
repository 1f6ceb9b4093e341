/* SPDX-License-Identifier: GPL-2.0 */
/* icnfwd --status: the tables of running forwarders, as text or as JSON Lines. */
#ifndef XECHO_ICN_SHOW_H
#define XECHO_ICN_SHOW_H

#include "icn/wire/name.h"

/* Shows the forwarders called @name, or all if NULL. Returns the exit code. */
int status_show(const struct name *name, bool json);

#endif
