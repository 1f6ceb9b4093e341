/* SPDX-License-Identifier: GPL-2.0 */
/* From the hosts on the command line to the remotes of a run. */
#ifndef XECHO_MULTICAST_HOSTS_H
#define XECHO_MULTICAST_HOSTS_H

#include "multicast/client/mping.h"

#define MESH_HOSTS_MAX 256

struct hosts;

/* Looks up @names, which must last, and then starts a session with each. */
struct hosts *hosts_start(struct mping *m, const char *const *names,
			  size_t count);
/* Stops all probing, and leaves the groups. The remotes' figures stay. */
void hosts_stop(struct hosts *h);
void hosts_free(struct hosts *h);

#endif
