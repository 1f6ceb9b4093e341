/* SPDX-License-Identifier: GPL-2.0 */
/* What a stack keeps for each link. */
#ifndef _XECHO_CLNP_PORT_H
#define _XECHO_CLNP_PORT_H

#include "clnp/table/domain.h"

/*
 * A link on which CLNP runs. It is replaced when its domain changes, and ends
 * when @dev goes down, so it needs no reference to that.
 */
struct clnp_port {
	struct packet_type handlers[2];
	struct net_device *dev;
	struct clnp_domain *domain;
	int ifindex;
	unsigned long hello_due;

	/* Empty once the port is out of use. */
	struct list_head list;
	struct clnp_port_pool {
		struct list_head stalest_first;
		unsigned int count;
	} pools[CLNP_POOL_COUNT];
	struct rcu_head rcu;
};

#endif /* _XECHO_CLNP_PORT_H */
