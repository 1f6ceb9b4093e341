/* SPDX-License-Identifier: GPL-2.0 */
/* The commands by which applications register prefixes and choose strategies. */
#ifndef XECHO_ICN_COMMANDS_H
#define XECHO_ICN_COMMANDS_H

#include "icn/daemon/request.h"

/* Carries out and answers a local face's command; false if @r is none. */
bool commands_obey(const struct request *r);
/* Tells any other face why its command is refused; false if @r is none. */
bool commands_refuse(const struct request *r);

#endif
