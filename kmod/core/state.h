/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that a packet reads: a policy, and the namespace's links as that policy
 * sees them. A change of policy builds a new state and swaps one pointer.
 */
#ifndef _XECHO_STATE_H
#define _XECHO_STATE_H

#include <linux/list.h>
#include <linux/sched/mm.h>
#include <linux/spinlock.h>

#include "policy.h"

#define XECHO_VERDICT_COUNT (XECHO_VERDICT_UNKNOWN_ORIGIN + 1)

struct xecho_limiter;
struct xecho_link;

/* Where a request was judged. */
enum xecho_path {
	XECHO_PATH_STACK,
	XECHO_PATH_XDP,
	XECHO_PATH_COUNT,
};

/* Counters are local64_t, which a 32-bit CPU too reads in one piece. */
struct xecho_stats {
	local64_t requests[XECHO_PATH_COUNT][XECHO_PROTO_COUNT]
			  [XECHO_VERDICT_COUNT];
};

/*
 * A state is read under RCU, and its links are changed under RTNL. The keys of
 * its index are changed under @lock, since IPv6 addresses change in softirqs.
 */
struct xecho_state {
	struct net *net;
	struct xecho_policy *policy;
	/*
	 * A new state inherits the counters, and the limiter too if the rates
	 * are the same. @limiter is NULL with "rate off".
	 */
	struct xecho_limiter *limiter;
	struct xecho_stats __percpu *stats;
	/* A link or key is missing for lack of memory; a rebuild is due. */
	bool incomplete;
	/*
	 * Changes after each change of a link or key, so that cached results
	 * can be checked against it. No two states ever have the same version.
	 */
	unsigned long version;

	struct hlist_head *by_ifindex;
	u32 ifindex_mask;
	/* For each scope that is a whole name, the link of that name. */
	struct xecho_link __rcu **by_scope;
	struct list_head links;
	u32 link_count;

	struct hlist_head *keys;
	u32 key_buckets;
	u32 key_count;
	struct xecho_hash_key hash_key;
	spinlock_t lock; /* see above */

	/*
	 * The cgroup that is charged for the state's memory: that of the task
	 * that set the policy. NULL if the initial user namespace owns @net.
	 */
	struct mem_cgroup *payer;
};

/*
 * Charges the allocations that follow to the state's payer. Workers and
 * softirqs belong to no cgroup, so without this a user could have them allocate
 * past any limit. Give the result to xecho_charge_end().
 */
static inline struct mem_cgroup *
xecho_charge_begin(const struct xecho_state *state)
{
	return set_active_memcg(state->payer);
}

static inline void xecho_charge_end(struct mem_cgroup *outer)
{
	set_active_memcg(outer);
}

/*
 * To cache the result of some lookups, read the version before making them. A
 * change during the lookups then invalidates the result.
 */
static inline unsigned long xecho_state_version(const struct xecho_state *state)
{
	/* Pairs with xecho_state_changed(). */
	return smp_load_acquire(&state->version);
}

void xecho_state_changed(struct xecho_state *state);
bool xecho_state_needs_rebuild(const struct xecho_state *state);

#endif /* _XECHO_STATE_H */
