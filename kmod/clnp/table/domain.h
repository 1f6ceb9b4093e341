/* SPDX-License-Identifier: GPL-2.0 */
/* What a stack keeps for each security domain. */
#ifndef _XECHO_CLNP_DOMAIN_H
#define _XECHO_CLNP_DOMAIN_H

#include "clnp/table/stack.h"

#define CLNP_DOMAINS_MAX 256
#define CLNP_NEIGHBOR_HASH_BITS 10

/*
 * Neighbours are counted in two pools with separate limits, so that no number
 * of hosts can push a router out.
 */
enum clnp_pool {
	CLNP_POOL_HOSTS,
	CLNP_POOL_ROUTERS,
	CLNP_POOL_COUNT,
};

/* A security domain that has at least one port. Each has its own limits. */
struct clnp_domain {
	struct xecho_domain id;
	bool is_default;
	char label[XECHO_LABEL_SIZE];
	struct clnp_stack *stack;
	struct list_head list;
	struct clnp_domain *next_ended;
	struct xecho_limiter *report_limiter;
	struct xecho_limiter *esis_limiter;
	struct hlist_head neighbors[1 << CLNP_NEIGHBOR_HASH_BITS];
	struct hlist_head routers;

	/* Protects @neighbors, @routers, @ports, @learned and ports' pools. */
	spinlock_t neighbor_lock;
	struct list_head ports;
	/* How many neighbours each pool has. */
	unsigned int learned[CLNP_POOL_COUNT];

	/* Protects @reassemblies, its entries and @reassembly_bytes. */
	spinlock_t reassembly_lock;
	struct list_head reassemblies;
	unsigned int reassembly_bytes;
	struct delayed_work reassembly_timer;
};

/*
 * Whether a NET or a discard route is in @domain. If it names no link, it is in
 * the default domain. If it names a link that does not exist now, @link is NULL
 * and it is in no domain.
 */
static inline bool clnp_domain_has(const struct clnp_domain *domain,
				   bool names_link,
				   const struct xecho_link *link)
{
	if (!names_link)
		return domain->is_default;
	return link && xecho_same_domain(&link->domain, &domain->id);
}

/* Needs RCU or RTNL. */
struct clnp_domain *clnp_domain_find(struct clnp_stack *stack,
				     const struct xecho_domain *id);

#endif /* _XECHO_CLNP_DOMAIN_H */
