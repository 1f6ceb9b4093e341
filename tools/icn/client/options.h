/* SPDX-License-Identifier: GPL-2.0 */
/* icnping's own options and its operand. */
#ifndef XECHO_ICN_OPTIONS_H
#define XECHO_ICN_OPTIONS_H

#include "icn/client/icnping.h"

extern const struct opt ping_options[];

/* Fills in @ping from the command line. Exits on an error. */
void options_apply(struct ping *ping);

#endif
