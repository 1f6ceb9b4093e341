// SPDX-License-Identifier: GPL-2.0
#include <linux/memcontrol.h>

#include "link_update.h"
#include "rate.h"
#include "state_build.h"

#define MIN_BUCKETS 64U
/* A name, a MAC address, and an address or two of each IP version. */
#define USUAL_KEYS_PER_LINK 5

static u32 buckets_for(u32 entries)
{
	return roundup_pow_of_two(max(entries, MIN_BUCKETS));
}

static struct hlist_head *alloc_buckets(u32 count)
{
	return kvcalloc(count, sizeof(struct hlist_head), XECHO_GFP);
}

static bool same_rates(const struct xecho_policy *a,
		       const struct xecho_policy *b)
{
	return a->rate_total == b->rate_total &&
	       a->rate_per_source == b->rate_per_source;
}

/* A state with no links yet, to follow @old, which may be NULL. */
struct xecho_state *xecho_state_alloc(struct net *net,
				      struct xecho_policy *policy,
				      const struct xecho_state *old)
{
	struct xecho_state *state;
	struct net_device *dev;
	u32 links = 0, keys;

	state = kzalloc(sizeof(*state), XECHO_GFP);
	if (!state)
		return NULL;
	state->net = net;
	/*
	 * This gives the caller's cgroup. In a rebuild it gives the old state's
	 * payer, which xecho_charge_begin() has made active.
	 */
	if (net->user_ns != &init_user_ns)
		state->payer = get_mem_cgroup_from_mm(NULL);
	state->policy = xecho_policy_get(policy);
	INIT_LIST_HEAD(&state->links);
	spin_lock_init(&state->lock);
	xecho_hash_key_init(&state->hash_key);

	for_each_netdev(net, dev)
		links++;
	keys = old ? READ_ONCE(old->key_count) : links * USUAL_KEYS_PER_LINK;
	state->ifindex_mask = buckets_for(links) - 1;
	state->by_ifindex = alloc_buckets(state->ifindex_mask + 1);
	state->key_buckets = buckets_for(keys);
	state->keys = alloc_buckets(state->key_buckets);
	state->by_scope = kvcalloc(policy->scope_table.count,
				   sizeof(*state->by_scope), XECHO_GFP);
	state->stats = old ? old->stats :
			     alloc_percpu_gfp(struct xecho_stats, XECHO_GFP);

	/*
	 * A new limiter starts with a full burst, so the old one is kept unless
	 * the rates have changed.
	 */
	if (old && same_rates(policy, old->policy))
		state->limiter = old->limiter;
	else if (policy->rate_total)
		state->limiter = xecho_limiter_new(policy->rate_total,
						   policy->rate_per_source);

	if (!state->by_ifindex || !state->keys || !state->by_scope ||
	    !state->stats || (policy->rate_total && !state->limiter)) {
		xecho_state_free(state, old);
		return NULL;
	}
	return state;
}

int xecho_state_fill(struct xecho_state *state, const struct xecho_state *old)
{
	struct net_device *dev;

	for_each_netdev(state->net, dev) {
		xecho_link_add(state, dev,
			       old ? xecho_link_find(old, dev->ifindex) : NULL);
		if (READ_ONCE(state->incomplete))
			return -ENOMEM;
		cond_resched();
	}
	return 0;
}

/*
 * No RCU reader may still be using @state. @survivor is the state that stays in
 * force, or NULL; the limiter and counters that it shares are not freed.
 */
void xecho_state_free(struct xecho_state *state,
		      const struct xecho_state *survivor)
{
	struct xecho_link *link, *next;

	list_for_each_entry_safe(link, next, &state->links, list) {
		xecho_link_free(link);
		cond_resched();
	}
	if (!survivor || survivor->limiter != state->limiter)
		xecho_limiter_free(state->limiter);
	if (!survivor)
		free_percpu(state->stats);
	kvfree(state->by_scope);
	kvfree(state->keys);
	kvfree(state->by_ifindex);
	xecho_policy_put(state->policy);
	mem_cgroup_put(state->payer);
	kfree(state);
}
