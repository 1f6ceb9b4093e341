/* SPDX-License-Identifier: GPL-2.0 */
/* What ES-IS has learned in a domain: one entry for each NET and link. */
#ifndef _XECHO_CLNP_NEIGHBOR_H
#define _XECHO_CLNP_NEIGHBOR_H

#include "clnp/table/port.h"

/* Read under RCU. Only the times change; anything else replaces the entry. */
struct clnp_neighbor {
	struct hlist_node hash;
	struct xecho_prefix key;
	unsigned long expires;
	u32 heard; /* the low bits of jiffies */
	int ifindex;
	u8 lladdr[ETH_ALEN] __aligned(2);
	u8 role; /* enum xecho_clnp_role */
	struct hlist_node of_routers;
	union {
		struct list_head of_port;
		struct rcu_head rcu;
	};
};

static inline bool clnp_neighbor_is_live(const struct clnp_neighbor *neighbor)
{
	return time_before(jiffies, READ_ONCE(neighbor->expires));
}

static inline struct hlist_head *
clnp_neighbor_bucket(struct clnp_domain *domain, const struct xecho_prefix *key)
{
	u64 hash = xecho_prefix_hash(key, &domain->stack->hash_key);

	return &domain->neighbors[hash >> (64 - CLNP_NEIGHBOR_HASH_BITS)];
}

static inline bool clnp_heard_later(const struct clnp_neighbor *a,
				    const struct clnp_neighbor *b)
{
	return time_after32(READ_ONCE(a->heard), READ_ONCE(b->heard));
}

/*
 * Returns whether the neighbour is new, or has a new role or MAC address. A
 * holding time of 0 forgets it, if it was known at @lladdr.
 */
bool clnp_neighbor_learn(struct clnp_port *port, const struct xecho_prefix *key,
			 enum xecho_clnp_role role, const u8 *lladdr,
			 unsigned int holding_time);

/* For process context. */
void clnp_neighbor_add_port(struct clnp_port *port);
void clnp_neighbor_remove_port(struct clnp_port *port);
void clnp_neighbor_expire(struct clnp_port *port);

#endif /* _XECHO_CLNP_NEIGHBOR_H */
