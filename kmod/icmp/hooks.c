// SPDX-License-Identifier: GPL-2.0
/*
 * A namespace needs the input hooks if it has a responder. It also needs them
 * if one of its links is the parent of an ipvlan whose namespace has one, since
 * in l3s mode that ipvlan's packets pass no hooks but the parent's. We do this
 * for an ipvlan in any mode, because the mode can change without an event.
 */
#include <net/rtnetlink.h>

#include "hooks.h"
#include "input.h"
#include "net.h"

#define RETRY_DELAY HZ

static struct probe_responder *responder_of(const struct net *net)
{
	return rtnl_dereference(probe_net(net)->responder);
}

static bool is_ipvlan(const struct net_device *dev)
{
	const struct rtnl_link_ops *ops = dev->rtnl_link_ops;

	return ops &&
	       (!strcmp(ops->kind, "ipvlan") || !strcmp(ops->kind, "ipvtap"));
}

/* The namespace of the parent, or NULL if @dev is no ipvlan or has none yet. */
static struct net *parent_net(struct net_device *dev)
{
	struct net_device *parent;
	struct list_head *iter;

	if (is_ipvlan(dev))
		netdev_for_each_lower_dev(dev, parent, iter)
			return dev_net(parent);
	return NULL;
}

static bool carries_responder(struct net_device *dev)
{
	struct net_device *upper;
	struct list_head *iter;

	netdev_for_each_upper_dev_rcu(dev, upper, iter)
		if (is_ipvlan(upper) && responder_of(dev_net(upper)))
			return true;
	return false;
}

static bool needs_input_hooks(struct net *net)
{
	struct net_device *dev;

	if (responder_of(net))
		return true;
	for_each_netdev(net, dev)
		if (carries_responder(dev))
			return true;
	return false;
}

static int review_input_hooks(struct net *net)
{
	struct probe_net *pn = probe_net(net);
	bool needed = needs_input_hooks(net);
	int err = 0;

	if (needed && !pn->hooked)
		err = probe_input_attach(net);
	else if (!needed && pn->hooked)
		probe_input_detach(net);
	pn->hooked = needed && !err;
	return err;
}

int probe_hooks_review(struct net *net)
{
	struct probe_responder *responder = responder_of(net);
	int err = review_input_hooks(net);
	struct net_device *dev;

	for_each_netdev(net, dev) {
		struct net *parent = parent_net(dev);

		if (parent)
			err = review_input_hooks(parent) ?: err;
		if (responder && netif_is_l3_master(dev))
			err = probe_vrfs_add(&responder->vrfs, dev) ?: err;
	}
	return err;
}

static void retry_after(int err, struct net *net)
{
	if (err)
		schedule_delayed_work(&probe_net(net)->retry, RETRY_DELAY);
}

static void retry(struct work_struct *work)
{
	struct net *net = container_of(work, struct probe_net, retry.work)->net;
	const struct xecho_state *state;
	struct mem_cgroup *outer;

	rtnl_lock();
	state = xecho_net_state(xecho_net(net));
	outer = set_active_memcg(state ? state->payer : NULL);
	retry_after(probe_hooks_review(net), net);
	xecho_charge_end(outer);
	rtnl_unlock();
}

static void on_vrf(struct net_device *dev, unsigned long event)
{
	struct probe_responder *responder = responder_of(dev_net(dev));

	if (responder && event == NETDEV_REGISTER)
		retry_after(probe_vrfs_add(&responder->vrfs, dev),
			    dev_net(dev));
	else if (responder)
		probe_vrfs_remove(&responder->vrfs, dev);
}

static int on_netdev(struct notifier_block *block, unsigned long event,
		     void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct netdev_notifier_changeupper_info *change = info;
	struct net *net = NULL;

	switch (event) {
	case NETDEV_REGISTER:
	case NETDEV_UNREGISTER:
		if (netif_is_l3_master(dev))
			on_vrf(dev, event);
		/* A parent or an ipvlan may be changing its namespace. */
		net = carries_responder(dev) ? dev_net(dev) : parent_net(dev);
		break;
	case NETDEV_CHANGEUPPER:
		if (is_ipvlan(change->upper_dev))
			net = dev_net(dev);
		break;
	}
	if (net)
		retry_after(review_input_hooks(net), net);
	return NOTIFY_DONE;
}

static struct notifier_block netdev_notifier = { .notifier_call = on_netdev };

static int __net_init pernet_init(struct net *net)
{
	struct probe_net *pn = probe_net(net);

	pn->net = net;
	INIT_DELAYED_WORK(&pn->retry, retry);
	return 0;
}

/* Its responder and its links are gone by now, and its hooks with them. */
static void __net_exit pernet_exit(struct net *net)
{
	cancel_delayed_work_sync(&probe_net(net)->retry);
}

static struct pernet_operations pernet_ops = {
	.init = pernet_init,
	.exit = pernet_exit,
	.id = &probe_net_id,
	.size = sizeof(struct probe_net),
};

int __init probe_hooks_init(void)
{
	int err = register_pernet_subsys(&pernet_ops);

	if (err)
		return err;
	err = register_netdevice_notifier(&netdev_notifier);
	if (err)
		unregister_pernet_subsys(&pernet_ops);
	return err;
}

void probe_hooks_exit(void)
{
	unregister_netdevice_notifier(&netdev_notifier);
	unregister_pernet_subsys(&pernet_ops);
}
