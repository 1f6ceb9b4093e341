/* SPDX-License-Identifier: GPL-2.0 */
/* What xecho_xdp.ko says of a link. These die of any error. */
#ifndef XECHOCTL_XDP_MODULE_H
#define XECHOCTL_XDP_MODULE_H

#include <linux/xecho_xdp.h>
#include "lib/netlink.h"

/* Why a link's requests are left to the stack. */
struct obstacle {
	unsigned int id; /* enum xecho_xdp_obstacle */
	/* As in the netlink spec. */
	const char *name;
	/* The cause, and what to do about it. */
	const char *advice;
	/* No change of the link's settings removes it. */
	bool permanent;
};

/* If the module is not loaded, the message says what is lacking. */
void module_open(struct netlink *nl);
/* Returns NULL if the link has no obstacle. */
const struct obstacle *module_obstacle(struct netlink *nl, uint32_t ifindex);

#endif
