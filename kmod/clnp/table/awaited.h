/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The systems that our requests have gone to, each with its domain. Their
 * answers may use reassembly memory without passing the policy. The set must
 * have no false matches, because a peer can tell from an error report whether
 * its segment was accepted.
 */
#ifndef _XECHO_CLNP_AWAITED_H
#define _XECHO_CLNP_AWAITED_H

#include "clnp/table/stack.h"

#define CLNP_AWAITED_BITS 7

struct clnp_awaited_system;

struct clnp_awaited {
	struct xecho_hash_key hash_key;
	struct hlist_head buckets[1 << CLNP_AWAITED_BITS];
};

/*
 * The caller serialises these two. clnp_awaited_get() sleeps, and returns NULL
 * when out of memory.
 */
struct clnp_awaited_system *clnp_awaited_get(struct clnp_awaited *set,
					     const struct xecho_domain *domain,
					     const u8 *address);
void clnp_awaited_put(struct clnp_awaited_system *system);

/* Needs RCU. The selector of @address does not matter. */
bool clnp_awaited_has(struct clnp_awaited *set,
		      const struct xecho_domain *domain, const u8 *address);

#endif /* _XECHO_CLNP_AWAITED_H */
