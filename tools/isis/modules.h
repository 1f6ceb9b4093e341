/* SPDX-License-Identifier: GPL-2.0 */
/* Netlink sockets to xecho's modules, which may come and go at any time. */
#ifndef ISIS_MODULES_H
#define ISIS_MODULES_H

#include "lib/netlink.h"

struct modules {
	/* Both are open if @connected. */
	struct netlink core, clnp;
	bool connected;
	/* The policy's generation, which each change of it raises. */
	uint64_t generation;
};

/*
 * Returns 1 if the modules are newly found, so that they have none of the routes,
 * 0 if they are there as before, or -1 with @err if they are missing.
 */
int modules_connect(struct modules *m, struct error *err);
void modules_close(struct modules *m);

#endif
