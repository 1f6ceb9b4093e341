/* SPDX-License-Identifier: GPL-2.0 */
/* The prefixes of local applications, and the commands that register them. */
#ifndef XECHO_ICN_APPS_H
#define XECHO_ICN_APPS_H

#include "icn/daemon/request.h"

/* Apart from the configured routes, so that a reload leaves it alone. */
extern struct fib *apps_fib;

void apps_start(void);
void apps_stop(void);

/* Carries out and answers @r if it is a command; says whether it was one. */
bool apps_command(const struct request *r);
void apps_forget(const struct face *face);

#endif
