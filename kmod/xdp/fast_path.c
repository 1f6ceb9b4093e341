// SPDX-License-Identifier: GPL-2.0
/*
 * The files that every request passes through, compiled as one so that calls
 * between them can be inlined. A call costs about 25 instructions in a hardened
 * kernel, which would add a tenth to an answer. Each file stays complete in itself.
 */

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "frame.c"
#include "arrival.c"
#include "ipv4.c"
#include "routing.c"
#include "probe.c"
#include "kfunc.c"
/* NOLINTEND(bugprone-suspicious-include) */
