// SPDX-License-Identifier: GPL-2.0
/* Keeps a port on each link that should have one, and the hellos going. */
#include "core/carrier.h"
#include "clnp/domains.h"
#include "clnp/receive/handler.h"
#include "clnp/send/hello.h"
#include "clnp/start.h"
#include "clnp/table/neighbor.h"
#include "clnp/table/net.h"

#define RETRY_DELAY HZ

/* The frames of a bridge or bond port are its master's. */
static bool wants_port(const struct xecho_link *link)
{
	struct net_device *dev = link->dev, *master;

	if (!(link->settings & XECHO_CLNP) || !netif_running(dev) ||
	    !xecho_dev_carries_clnp(dev))
		return false;
	master = netdev_master_upper_dev_get(dev);
	return !master || netif_is_l3_master(master);
}

static void review_hellos(struct clnp_stack *stack, struct clnp_port *port)
{
	if (esis_review(port) && port->retry_delay)
		mod_delayed_work(system_percpu_wq, &stack->tick, 0);
}

static int port_add(struct clnp_stack *stack, const struct xecho_link *link,
		    bool link_is_new)
{
	struct clnp_domain *domain = clnp_domain_get(stack, &link->domain);
	struct clnp_port *port;
	int err;

	if (IS_ERR(domain))
		return PTR_ERR(domain);
	port = kzalloc(sizeof(*port), XECHO_GFP);
	if (!port)
		return -ENOMEM;
	port->dev = link->dev;
	port->ifindex = link->ifindex;
	port->domain = domain;
	esis_begin(port, link_is_new);
	clnp_neighbor_add_port(port);
	err = xa_insert(&stack->ports, port->ifindex, port, XECHO_GFP);
	if (err)
		goto out_port;
	err = clnp_handler_attach(port);
	if (err)
		goto out_index;
	WRITE_ONCE(stack->port_count, stack->port_count + 1);
	review_hellos(stack, port);
	return 0;

out_index:
	xa_erase(&stack->ports, port->ifindex);
out_port:
	clnp_neighbor_remove_port(port);
	kfree_rcu(port, rcu);
	return err;
}

static void port_remove(struct clnp_stack *stack, struct clnp_port *port)
{
	esis_leave(port);
	WRITE_ONCE(stack->port_count, stack->port_count - 1);
	clnp_handler_detach(port);
	xa_erase(&stack->ports, port->ifindex);
	clnp_neighbor_remove_port(port);
	kfree_rcu(port, rcu);
}

/* @link is the link that now has the port's ifindex, or NULL. */
static void review_port(struct clnp_stack *stack, struct clnp_port *port,
			const struct xecho_link *link)
{
	if (!clnp_link_runs_in(link, port->domain) || link->dev != port->dev ||
	    !wants_port(link))
		port_remove(stack, port);
	else
		review_hellos(stack, port);
}

static void review_link(struct clnp_stack *stack, const struct xecho_link *link,
			bool link_is_new)
{
	int err;

	if (!wants_port(link) || xa_load(&stack->ports, link->ifindex))
		return;
	err = port_add(stack, link, link_is_new);
	if (err == -ENOSPC)
		net_warn_ratelimited(
			"xecho_clnp: %s stays off: CLNP runs in %d domains already\n",
			link->name, CLNP_DOMAINS_MAX);
	else if (err)
		WRITE_ONCE(stack->incomplete, true);
}

static void review_links(struct clnp_stack *stack)
{
	const struct xecho_state *state = xecho_net_state(stack->xn);
	const struct xecho_link *link;

	WRITE_ONCE(stack->incomplete, false);
	list_for_each_entry(link, &state->links, list) {
		review_link(stack, link, false);
		cond_resched();
	}
}

static void clnp_changed(void *data, struct net_device *dev)
{
	struct clnp_stack *stack = data;
	const struct xecho_state *state = xecho_net_state(stack->xn);
	unsigned long first = dev ? dev->ifindex : 0, index;
	const struct xecho_link *link;
	struct clnp_port *port;
	bool was_full;

	mutex_lock(&stack->mutex);
	was_full = stack->domain_count == CLNP_DOMAINS_MAX;
	xa_for_each_range(&stack->ports, index, port, first, first ?: INT_MAX)
	{
		review_port(stack, port, xecho_link_find(state, index));
		cond_resched();
	}
	clnp_domains_prune(stack);

	link = xecho_link_find(state, first);
	if (!dev || (was_full && stack->domain_count < CLNP_DOMAINS_MAX))
		review_links(stack);
	else if (link)
		review_link(stack, link, true);
	clnp_note_change(stack);
	/*
	 * schedule_delayed_work() leaves a pending tick alone. That tick is due
	 * within a hello interval, which is soon enough for a new port.
	 */
	if (stack->incomplete)
		mod_delayed_work(system_percpu_wq, &stack->tick, 0);
	else if (stack->port_count)
		schedule_delayed_work(&stack->tick, ESIS_HELLO_INTERVAL);
	mutex_unlock(&stack->mutex);
}

static void clnp_going_down(void *data, struct net_device *dev)
{
	struct clnp_stack *stack = data;
	struct clnp_port *port;

	mutex_lock(&stack->mutex);
	port = xa_load(&stack->ports, dev->ifindex);
	if (port && port->dev == dev)
		esis_leave(port);
	mutex_unlock(&stack->mutex);
}

/* The caller holds RTNL, which keeps the state from being freed. */
static void retry_links(struct clnp_stack *stack)
{
	struct mem_cgroup *outer;

	outer = xecho_charge_begin(xecho_net_state(stack->xn));
	mutex_lock(&stack->mutex);
	review_links(stack);
	clnp_note_change(stack);
	mutex_unlock(&stack->mutex);
	xecho_charge_end(outer);
}

/*
 * Each tick walks over all ports. The delay is rounded up, so that one tick
 * serves many ports that are due at about the same time.
 */
static unsigned long delay_until(unsigned long due)
{
	long delay = due - jiffies;

	if (delay > 2 * HZ)
		return round_jiffies_up_relative(delay);
	return max_t(long, delay, ESIS_FIRST_RETRY);
}

static void tick(struct work_struct *work)
{
	struct clnp_stack *stack = container_of(work, struct clnp_stack,
						tick.work);
	unsigned long next = jiffies + ESIS_HELLO_INTERVAL, index;
	struct clnp_port *port;

	/*
	 * clnp_stop() holds RTNL while it waits for this work, so waiting for
	 * RTNL here would deadlock.
	 */
	if (READ_ONCE(stack->incomplete) && rtnl_trylock()) {
		retry_links(stack);
		rtnl_unlock();
	}
	mutex_lock(&stack->mutex);
	if (stack->incomplete)
		next = jiffies + RETRY_DELAY;
	xa_for_each(&stack->ports, index, port) {
		if (time_after_eq(jiffies, port->hello_due)) {
			clnp_neighbor_expire(port);
			esis_tick(port);
		}
		if (time_before(port->hello_due, next))
			next = port->hello_due;
		cond_resched();
	}
	if (stack->port_count || stack->incomplete)
		mod_delayed_work(system_percpu_wq, &stack->tick,
				 delay_until(next));
	mutex_unlock(&stack->mutex);
}

static void *clnp_start(struct xecho_net *xn)
{
	struct clnp_net *cn = clnp_net(xn->net);
	struct clnp_stack *stack;

	stack = kzalloc(sizeof(*stack), XECHO_GFP);
	if (!stack)
		return ERR_PTR(-ENOMEM);
	stack->stats = alloc_percpu_gfp(struct clnp_stats, XECHO_GFP);
	if (!stack->stats) {
		kfree(stack);
		return ERR_PTR(-ENOMEM);
	}
	stack->xn = xn;
	stack->clients = &cn->clients;
	stack->learned = &cn->learned;
	xecho_hash_key_init(&stack->hash_key);
	xa_init_flags(&stack->ports, XA_FLAGS_ACCOUNT);
	INIT_LIST_HEAD(&stack->domains);
	mutex_init(&stack->mutex);
	INIT_DELAYED_WORK(&stack->tick, tick);
	rcu_assign_pointer(cn->stack, stack);
	return stack;
}

static void clnp_stop(void *data)
{
	struct clnp_stack *stack = data;
	struct clnp_port *port;
	unsigned long index;

	RCU_INIT_POINTER(clnp_net(stack->xn->net)->stack, NULL);
	cancel_delayed_work_sync(&stack->tick);
	mutex_lock(&stack->mutex);
	xa_for_each(&stack->ports, index, port) {
		port_remove(stack, port);
		cond_resched();
	}
	clnp_domains_prune(stack);
	mutex_unlock(&stack->mutex);

	synchronize_net();
	mutex_destroy(&stack->mutex);
	xa_destroy(&stack->ports);
	free_percpu(stack->stats);
	kfree(stack);
}

const struct xecho_protocol clnp_protocol = {
	.id = XECHO_PROTO_CLNP,
	.start = clnp_start,
	.changed = clnp_changed,
	.going_down = clnp_going_down,
	.stop = clnp_stop,
};
