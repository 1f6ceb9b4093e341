/* SPDX-License-Identifier: GPL-2.0 */
/* Finding the forwarders that are running, and fetching their datasets. */
#ifndef XECHO_ICN_ASK_H
#define XECHO_ICN_ASK_H

#include "lib/span.h"

/*
 * The process IDs of the forwarders in this network namespace. The caller frees
 * the list. Dies on failure.
 */
unsigned int *running_forwarders(size_t *count);
/* A socket to the forwarder with this process ID, or -1 with @err. */
int forwarder_connect(unsigned int pid, struct error *err);
/* All of /localhost/nfd/MODULE/NAME, which the caller frees; or SPAN_NONE. */
struct span forwarder_fetch(int fd, const char *module, const char *name,
			    struct error *err);

#endif
