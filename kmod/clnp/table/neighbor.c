// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/budget.h"
#include "clnp/table/neighbor.h"

/* The most neighbours in each domain. */
static const unsigned int limits[CLNP_POOL_COUNT] = {
	[CLNP_POOL_HOSTS] = 4096,
	[CLNP_POOL_ROUTERS] = 1024,
};

static enum clnp_pool pool_of(enum xecho_clnp_role role)
{
	return role == XECHO_CLNP_ROLE_INTERMEDIATE_SYSTEM ? CLNP_POOL_ROUTERS :
							     CLNP_POOL_HOSTS;
}

static void forget(struct clnp_port *port, struct clnp_neighbor *neighbor)
{
	enum clnp_pool pool = pool_of(neighbor->role);
	struct clnp_domain *domain = port->domain;

	hlist_del_rcu(&neighbor->hash);
	if (pool == CLNP_POOL_ROUTERS)
		hlist_del_rcu(&neighbor->of_routers);
	list_del(&neighbor->of_port);
	port->pools[pool].count--;
	WRITE_ONCE(domain->learned[pool], domain->learned[pool] - 1);
	clnp_budget_return(domain->stack, sizeof(*neighbor));
	kfree_rcu(neighbor, rcu);
}

/*
 * If a full table refused new neighbours, one peer could keep it full. So the
 * link with the most entries loses its stalest one, and a flood on one link
 * costs the others nothing.
 */
static void evict(struct clnp_port *wanting, enum clnp_pool pool)
{
	struct clnp_port *port, *fullest = wanting;
	struct clnp_domain *domain = wanting->domain;

	list_for_each_entry(port, &domain->ports, list) {
		/*
		 * No port can beat one that has over half of the entries.
		 * Stopping here saves a walk over all ports when one link is
		 * flooded.
		 */
		if (fullest->pools[pool].count > limits[pool] / 2)
			break;
		if (port->pools[pool].count > fullest->pools[pool].count)
			fullest = port;
	}
	forget(fullest, list_first_entry(&fullest->pools[pool].stalest_first,
					 struct clnp_neighbor, of_port));
	clnp_count(domain->stack, XECHO_CLNP_STAT_NEIGHBORS_EVICTED);
}

static struct clnp_neighbor *alloc_neighbor(struct clnp_stack *stack)
{
	struct clnp_neighbor *neighbor;

	if (!clnp_budget_take(stack, sizeof(*neighbor)))
		return NULL;
	neighbor = kmalloc(sizeof(*neighbor), GFP_ATOMIC | __GFP_NOWARN);
	if (!neighbor)
		clnp_budget_return(stack, sizeof(*neighbor));
	return neighbor;
}

static bool add(struct clnp_port *port, const struct clnp_neighbor *model)
{
	enum clnp_pool pool = pool_of(model->role);
	struct clnp_domain *domain = port->domain;
	struct clnp_neighbor *neighbor = alloc_neighbor(domain->stack);

	if (!neighbor) {
		clnp_count(domain->stack, XECHO_CLNP_STAT_NO_MEMORY);
		return false;
	}
	if (domain->learned[pool] >= limits[pool])
		evict(port, pool);
	*neighbor = *model;
	list_add_tail(&neighbor->of_port, &port->pools[pool].stalest_first);
	port->pools[pool].count++;
	WRITE_ONCE(domain->learned[pool], domain->learned[pool] + 1);
	hlist_add_head_rcu(&neighbor->hash,
			   clnp_neighbor_bucket(domain, &neighbor->key));
	/*
	 * A host uses the first router in the list by default. A new router
	 * goes last, so that it does not take that role over.
	 */
	if (pool == CLNP_POOL_ROUTERS)
		hlist_add_tail_rcu(&neighbor->of_routers, &domain->routers);
	return true;
}

static struct clnp_neighbor *find(struct clnp_port *port,
				  const struct xecho_prefix *key)
{
	struct hlist_head *bucket = clnp_neighbor_bucket(port->domain, key);
	struct clnp_neighbor *neighbor;

	hlist_for_each_entry(neighbor, bucket, hash)
		if (neighbor->ifindex == port->ifindex &&
		    xecho_prefix_equal(&neighbor->key, key))
			return neighbor;
	return NULL;
}

/* When a router says goodbye, the redirects to it are forgotten too. */
static void forget_redirects(struct clnp_port *port, const u8 *lladdr)
{
	struct list_head *hosts = &port->pools[CLNP_POOL_HOSTS].stalest_first;
	struct clnp_neighbor *neighbor, *next;

	list_for_each_entry_safe(neighbor, next, hosts, of_port)
		if (neighbor->role == XECHO_CLNP_ROLE_REDIRECT &&
		    ether_addr_equal(neighbor->lladdr, lladdr))
			forget(port, neighbor);
}

static bool update(struct clnp_port *port, const struct clnp_neighbor *model)
{
	struct clnp_neighbor *old = find(port, &model->key);
	bool live = old && clnp_neighbor_is_live(old);

	/* A redirect does not replace what a system's own hello has said. */
	if (live && model->role == XECHO_CLNP_ROLE_REDIRECT &&
	    old->role != XECHO_CLNP_ROLE_REDIRECT)
		return false;
	if (!clnp_neighbor_is_live(model)) {
		/*
		 * A holding time of 0 is a goodbye. The NET may have moved to
		 * another system since, so a goodbye counts only from the MAC
		 * address that we know.
		 */
		if (!old || !ether_addr_equal(old->lladdr, model->lladdr))
			return false;
		if (old->role == XECHO_CLNP_ROLE_INTERMEDIATE_SYSTEM)
			forget_redirects(port, old->lladdr);
		forget(port, old);
		return false;
	}
	if (live && old->role == model->role &&
	    ether_addr_equal(old->lladdr, model->lladdr)) {
		WRITE_ONCE(old->expires, model->expires);
		WRITE_ONCE(old->heard, model->heard);
		list_move_tail(&old->of_port,
			       &port->pools[pool_of(old->role)].stalest_first);
		return false;
	}
	if (old)
		forget(port, old);
	return add(port, model);
}

bool clnp_neighbor_learn(struct clnp_port *port, const struct xecho_prefix *key,
			 enum xecho_clnp_role role, const u8 *lladdr,
			 unsigned int holding_time)
{
	struct clnp_neighbor model = {
		.key = *key,
		.expires = jiffies + holding_time * HZ,
		.heard = jiffies,
		.ifindex = port->ifindex,
		.role = role,
	};
	bool news;

	memcpy(model.lladdr, lladdr, ETH_ALEN);
	spin_lock(&port->domain->neighbor_lock);
	news = !list_empty(&port->list) && update(port, &model);
	spin_unlock(&port->domain->neighbor_lock);
	clnp_note_change(port->domain->stack);
	return news;
}

void clnp_neighbor_add_port(struct clnp_port *port)
{
	int pool;

	for (pool = 0; pool < CLNP_POOL_COUNT; pool++)
		INIT_LIST_HEAD(&port->pools[pool].stalest_first);
	spin_lock_bh(&port->domain->neighbor_lock);
	list_add_tail(&port->list, &port->domain->ports);
	spin_unlock_bh(&port->domain->neighbor_lock);
}

static void sweep(struct clnp_port *port, bool all)
{
	struct clnp_neighbor *neighbor, *next;
	int pool;

	for (pool = 0; pool < CLNP_POOL_COUNT; pool++) {
		struct list_head *list = &port->pools[pool].stalest_first;

		list_for_each_entry_safe(neighbor, next, list, of_port)
			if (all || !clnp_neighbor_is_live(neighbor))
				forget(port, neighbor);
	}
}

void clnp_neighbor_remove_port(struct clnp_port *port)
{
	spin_lock_bh(&port->domain->neighbor_lock);
	sweep(port, true);
	list_del_init(&port->list);
	spin_unlock_bh(&port->domain->neighbor_lock);
}

/* Only frees memory: lookups pass over an entry from the moment it expires. */
void clnp_neighbor_expire(struct clnp_port *port)
{
	spin_lock_bh(&port->domain->neighbor_lock);
	sweep(port, false);
	spin_unlock_bh(&port->domain->neighbor_lock);
}
