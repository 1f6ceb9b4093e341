// SPDX-License-Identifier: GPL-2.0
#include "core/gfp.h"
#include "clnp/table/learned.h"

#define OWNERS_MAX 64

static u32 *bucket_of(const struct clnp_learned_table *table,
		      const struct xecho_prefix *prefix)
{
	u64 hash = xecho_prefix_hash(prefix, &table->hash_key);

	return &table->buckets[hash >> (64 - table->bucket_bits)];
}

const struct clnp_learned_route *
clnp_learned_next(const struct clnp_learned_table *table,
		  const struct xecho_prefix *prefix,
		  const struct clnp_learned_route *after)
{
	u32 place = after ? after->next : *bucket_of(table, prefix);

	for (; place; place = table->routes[place - 1].next)
		if (xecho_prefix_equal(&table->routes[place - 1].prefix,
				       prefix))
			return &table->routes[place - 1];
	return NULL;
}

int clnp_learned_begin(struct clnp_route_owner *owner, u32 total)
{
	unsigned int bucket_bits = order_base_2(total) ?: 1;
	struct clnp_learned_table *draft;

	kvfree(owner->draft);
	draft = kvzalloc(struct_size(draft, routes, total) +
				 (sizeof(u32) << bucket_bits),
			 XECHO_GFP);
	owner->draft = draft;
	if (!draft)
		return -ENOMEM;
	xecho_hash_key_init(&draft->hash_key);
	draft->total = total;
	draft->bucket_bits = bucket_bits;
	draft->buckets = (u32 *)&draft->routes[total];
	return 0;
}

/* It goes last in its bucket, so that the routes of a prefix keep their order. */
int clnp_learned_add(struct clnp_learned_table *draft,
		     const struct clnp_learned_route *route)
{
	u32 *place = bucket_of(draft, &route->prefix);
	unsigned int alike = 0;

	for (; *place; place = &draft->routes[*place - 1].next)
		alike += xecho_prefix_equal(&draft->routes[*place - 1].prefix,
					    &route->prefix);
	if (alike == XECHO_CLNP_HOPS_MAX)
		return -E2BIG;
	draft->routes[draft->count] = *route;
	draft->routes[draft->count].next = 0;
	draft->lengths |= BIT(xecho_prefix_len(&route->prefix) / 8);
	*place = ++draft->count;
	return 0;
}

static void replace_table(struct clnp_learned *learned,
			  struct clnp_route_owner *owner,
			  struct clnp_learned_table *table)
{
	struct clnp_learned_table *old;

	old = rcu_replace_pointer(owner->table, table,
				  lockdep_is_held(&learned->mutex));
	/* Pairs with clnp_flow_basis(). */
	if (old || table)
		smp_store_release(&learned->seq, learned->seq + 1 ?: 1);
	if (old)
		kvfree_rcu(old, rcu);
}

static void owner_free(struct clnp_learned *learned,
		       struct clnp_route_owner *owner)
{
	replace_table(learned, owner, NULL);
	list_del_rcu(&owner->list);
	kvfree(owner->draft);
	sock_put(owner->sk);
	kfree_rcu(owner, rcu);
}

struct clnp_route_owner *clnp_learned_owner(struct clnp_learned *learned,
					    struct sock *sk, u32 portid)
{
	struct clnp_route_owner *owner;
	unsigned int count = 0;

	list_for_each_entry(owner, &learned->owners, list) {
		if (owner->sk == sk)
			return owner;
		count++;
	}
	if (count == OWNERS_MAX)
		return ERR_PTR(-EUSERS);
	owner = kzalloc(sizeof(*owner), XECHO_GFP);
	if (!owner)
		return ERR_PTR(-ENOMEM);
	sock_hold(sk);
	owner->sk = sk;
	owner->portid = portid;
	list_add_tail_rcu(&owner->list, &learned->owners);
	return owner;
}

void clnp_learned_settle(struct clnp_learned *learned,
			 struct clnp_route_owner *owner, bool failed)
{
	struct clnp_learned_table *draft = owner->draft;

	if (!failed && draft->count < draft->total)
		return;
	owner->draft = NULL;
	if (!failed)
		replace_table(learned, owner, draft->count ? draft : NULL);
	if (failed || !draft->count)
		kvfree(draft);
	if (!rcu_access_pointer(owner->table))
		owner_free(learned, owner);
}

void clnp_learned_close(struct clnp_learned *learned, u32 portid)
{
	struct clnp_route_owner *owner, *next;

	/*
	 * This runs whenever any generic netlink socket closes, so avoid the
	 * mutex if there is nothing to do.
	 */
	if (list_empty(&learned->owners))
		return;
	mutex_lock(&learned->mutex);
	/*
	 * Netlink frees the port ID before it calls us, so a new socket may
	 * have it already. Only dead sockets are therefore forgotten.
	 */
	list_for_each_entry_safe(owner, next, &learned->owners, list)
		if (owner->portid == portid && sock_flag(owner->sk, SOCK_DEAD))
			owner_free(learned, owner);
	mutex_unlock(&learned->mutex);
}

void clnp_learned_init(struct clnp_learned *learned)
{
	INIT_LIST_HEAD(&learned->owners);
	learned->seq = 1;
	mutex_init(&learned->mutex);
}

void clnp_learned_destroy(struct clnp_learned *learned)
{
	struct clnp_route_owner *owner, *next;

	mutex_lock(&learned->mutex);
	list_for_each_entry_safe(owner, next, &learned->owners, list)
		owner_free(learned, owner);
	mutex_unlock(&learned->mutex);
	mutex_destroy(&learned->mutex);
}
