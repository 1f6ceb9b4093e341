/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The nodes of a mesh start at different times, and so finish at different times.
 * One that has shown its summary goes on answering while its peers need it.
 */
#ifndef XECHO_MULTICAST_LINGER_H
#define XECHO_MULTICAST_LINGER_H

#include "multicast/client/mping.h"

/*
 * Returns when no peer needs answers any more, at @deadline unless that is 0,
 * or on a signal.
 */
void linger(struct mping *m, int64_t deadline);

#endif
