/* SPDX-License-Identifier: GPL-2.0 */
/* What a stack keeps for each link. */
#ifndef _XECHO_CLNP_PORT_H
#define _XECHO_CLNP_PORT_H

#include <linux/if_arp.h>

#include "clnp/table/domain.h"
#include "clnp/wire/pdu.h"

#define CLNP_TITLES_MAX 8

/* The NETs that the hellos on a link name. Unused bytes are zero. */
struct clnp_titles {
	u8 count;
	/* A bit for each NET that is named as a router's; the rest are a host's. */
	u8 of_router;
	u8 nets[CLNP_TITLES_MAX][CLNP_ADDRESS_SIZE];
};

/*
 * A port is a link on which CLNP runs. It is replaced when its domain changes.
 * It is removed when @dev goes down, so it needs no reference to @dev.
 */
struct clnp_port {
	struct packet_type handlers[2];
	unsigned int handler_count;
	struct net_device *dev;
	struct clnp_domain *domain;
	int ifindex;

	/* Under the stack's mutex: what the neighbours were told, and when next. */
	struct clnp_titles announced;
	/* The result of attachment_of() in send/hello.c when they were told. */
	u32 attachment;
	unsigned long hello_due;
	/* Not 0 while the first hellos are being repeated for lack of an answer. */
	unsigned long retry_delay;

	/*
	 * The receive path writes these, without the mutex: whether a neighbour
	 * has answered our hellos, and when we last answered a neighbour's.
	 */
	bool greeted;
	unsigned long last_greeting;

	/*
	 * The entry in the domain's list of ports. Empty once the port is
	 * removed.
	 */
	struct list_head list;
	struct clnp_port_pool {
		struct list_head stalest_first;
		unsigned int count;
	} pools[CLNP_POOL_COUNT];
	struct rcu_head rcu;
};

/* A link that runs CLNP is either Ethernet or a tunnel with one far end. */
static inline bool clnp_is_tunnel(const struct net_device *dev)
{
	return dev->type != ARPHRD_ETHER;
}

#endif /* _XECHO_CLNP_PORT_H */
