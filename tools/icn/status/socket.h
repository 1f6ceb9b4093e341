/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every forwarder has a socket for icnfwd --status, so that it can be asked whatever
 * its configuration. The name is abstract: it needs no directory, is never left
 * over, and is known only in the forwarder's network namespace.
 */
#ifndef XECHO_ICN_SOCKET_H
#define XECHO_ICN_SOCKET_H

#include <stdio.h>
#include "icn/link/uri.h"

#define STATUS_SOCKET_PREFIX "icnfwd/"

static inline struct uri status_socket_of(unsigned int pid)
{
	struct uri uri = { .transport = TRANSPORT_UNIX,
			   .un.sun_family = AF_UNIX };

	uri.len = offsetof(struct sockaddr_un, sun_path) + 1 +
		  sprintf(uri.un.sun_path + 1, STATUS_SOCKET_PREFIX "%u", pid);
	return uri;
}

#endif
