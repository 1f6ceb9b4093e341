// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>

#include "index.h"
#include "link_update.h"

/* A port of a bridge or bond is in its master's VRF. */
static int vrf_of(struct net_device *dev)
{
	while (dev && !netif_is_l3_master(dev))
		dev = netdev_master_upper_dev_get(dev);
	return dev ? dev->ifindex : 0;
}

static struct xecho_link_stats *get_stats(const struct xecho_link *ancestor)
{
	struct xecho_link_stats *stats;

	if (ancestor) {
		refcount_inc(&ancestor->stats->users);
		return ancestor->stats;
	}
	stats = kmalloc(sizeof(*stats), XECHO_GFP);
	if (!stats)
		return NULL;
	stats->counters = alloc_percpu_gfp(struct xecho_link_counters,
					   XECHO_GFP);
	if (!stats->counters) {
		kfree(stats);
		return NULL;
	}
	refcount_set(&stats->users, 1);
	return stats;
}

static struct xecho_link *link_new(const struct xecho_state *state,
				   struct net_device *dev,
				   const struct xecho_link *ancestor)
{
	struct xecho_link *link = kzalloc(sizeof(*link), XECHO_GFP);

	if (!link)
		return NULL;
	link->stats = get_stats(ancestor);
	if (!link->stats) {
		kfree(link);
		return NULL;
	}
	link->dev = dev;
	link->ifindex = dev->ifindex;
	strscpy(link->name, dev->name, IFNAMSIZ);
	link->scope = xecho_policy_scope(state->policy, link->name);
	link->settings = link->scope->settings.on;
	link->domain.label = link->scope->label;
	link->domain.vrf = vrf_of(dev);
	link->domain_hash = jhash(link->domain.label,
				  strlen(link->domain.label), link->domain.vrf);
	return link;
}

void xecho_link_free(struct xecho_link *link)
{
	xecho_index_free_keys(link);
	if (refcount_dec_and_test(&link->stats->users)) {
		free_percpu(link->stats->counters);
		kfree(link->stats);
	}
	kfree(link);
}

static void link_free_rcu(struct rcu_head *rcu)
{
	xecho_link_free(container_of(rcu, struct xecho_link, rcu));
}

static void set_by_scope(struct xecho_state *state,
			 const struct xecho_scope *scope,
			 struct xecho_link *link)
{
	u32 i = scope - state->policy->scopes;

	if (scope->exact)
		rcu_assign_pointer(state->by_scope[i], link);
}

/* Puts @link in the place of @old. Either may be NULL. */
static void replace(struct xecho_state *state, struct xecho_link *old,
		    struct xecho_link *link)
{
	spin_lock_bh(&state->lock);
	if (link) {
		xecho_index_add_link(state, link);
		set_by_scope(state, link->scope, link);
	}
	if (old && link) {
		hlist_replace_rcu(&old->hash, &link->hash);
		list_replace_rcu(&old->list, &link->list);
	} else if (link) {
		u32 i = link->ifindex & state->ifindex_mask;

		hlist_add_head_rcu(&link->hash, &state->by_ifindex[i]);
		list_add_tail_rcu(&link->list, &state->links);
		WRITE_ONCE(state->link_count, state->link_count + 1);
	} else if (old) {
		hlist_del_rcu(&old->hash);
		list_del_rcu(&old->list);
		WRITE_ONCE(state->link_count, state->link_count - 1);
	}
	if (old) {
		if (!link || link->scope != old->scope)
			set_by_scope(state, old->scope, NULL);
		xecho_index_remove_link(state, old);
		call_rcu(&old->rcu, link_free_rcu);
	}
	xecho_state_changed(state);
	spin_unlock_bh(&state->lock);
}

/* If @ancestor is not NULL, the new link shares its counters. */
void xecho_link_add(struct xecho_state *state, struct net_device *dev,
		    const struct xecho_link *ancestor)
{
	struct xecho_link *link = link_new(state, dev, ancestor);

	if (link)
		replace(state, NULL, link);
	else
		WRITE_ONCE(state->incomplete, true);
}

void xecho_link_refresh(struct xecho_state *state, struct xecho_link *link)
{
	struct xecho_link *fresh;

	if (!strcmp(link->name, link->dev->name) &&
	    link->domain.vrf == vrf_of(link->dev)) {
		spin_lock_bh(&state->lock);
		xecho_index_refresh_link(state, link);
		spin_unlock_bh(&state->lock);
		return;
	}
	/*
	 * The old link's domain may now be wrong, so it is removed even if
	 * there is no memory for a new one.
	 */
	fresh = link_new(state, link->dev, link);
	if (!fresh)
		WRITE_ONCE(state->incomplete, true);
	replace(state, link, fresh);
}

void xecho_link_remove(struct xecho_state *state, struct xecho_link *link)
{
	replace(state, link, NULL);
}
