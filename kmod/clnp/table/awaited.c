// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/address.h"
#include "clnp/table/awaited.h"

struct clnp_awaited_system {
	struct hlist_node hash;
	struct xecho_prefix key;
	struct xecho_domain domain;
	char label[XECHO_LABEL_SIZE];
	unsigned int requests;
	struct rcu_head rcu;
};

static struct hlist_head *bucket(struct clnp_awaited *set,
				 const struct xecho_prefix *key)
{
	u64 hash = xecho_prefix_hash(key, &set->hash_key);

	return &set->buckets[hash >> (64 - CLNP_AWAITED_BITS)];
}

static struct clnp_awaited_system *find(struct clnp_awaited *set,
					const struct xecho_domain *domain,
					const u8 *address)
{
	struct clnp_awaited_system *system;
	struct xecho_prefix key;

	clnp_key(&key, address);
	hlist_for_each_entry_rcu(system, bucket(set, &key), hash)
		if (xecho_prefix_equal(&system->key, &key) &&
		    xecho_same_domain(&system->domain, domain))
			return system;
	return NULL;
}

struct clnp_awaited_system *clnp_awaited_get(struct clnp_awaited *set,
					     const struct xecho_domain *domain,
					     const u8 *address)
{
	struct clnp_awaited_system *system;

	rcu_read_lock();
	system = find(set, domain, address);
	rcu_read_unlock();
	if (!system) {
		system = kzalloc(sizeof(*system), XECHO_GFP);
		if (!system)
			return NULL;
		clnp_key(&system->key, address);
		strscpy(system->label, domain->label, sizeof(system->label));
		system->domain.label = system->label;
		system->domain.vrf = domain->vrf;
		hlist_add_head_rcu(&system->hash, bucket(set, &system->key));
	}
	system->requests++;
	return system;
}

void clnp_awaited_put(struct clnp_awaited_system *system)
{
	if (--system->requests)
		return;
	hlist_del_rcu(&system->hash);
	kfree_rcu(system, rcu);
}

bool clnp_awaited_has(struct clnp_awaited *set,
		      const struct xecho_domain *domain, const u8 *address)
{
	return find(set, domain, address);
}
