// SPDX-License-Identifier: GPL-2.0
#include <linux/inetdevice.h>
#include <net/addrconf.h>

#include "events.h"
#include "index.h"
#include "link_update.h"
#include "net.h"

static void on_link(struct net_device *dev, unsigned long event)
{
	struct xecho_net *xn = xecho_net(dev_net(dev));
	struct xecho_state *state = rtnl_dereference(xn->state);
	struct mem_cgroup *outer;
	struct xecho_link *link;

	if (!state)
		return;
	link = xecho_link_find(state, dev->ifindex);
	/* NETDEV_UNREGISTER is repeated, and by then the index may be reused. */
	if (link && link->dev != dev)
		return;

	outer = xecho_charge_begin(state);
	if (link && event == NETDEV_UNREGISTER)
		xecho_link_remove(state, link);
	else if (link)
		xecho_link_refresh(state, link);
	else if (event == NETDEV_REGISTER)
		xecho_link_add(state, dev, NULL);
	if (xecho_link_find(state, dev->ifindex) != link)
		xn->link_seq = xn->link_seq + 1 ?: 1;
	xecho_net_changed(xn, dev);
	xecho_charge_end(outer);
}

static int on_lower_link(struct net_device *dev,
			 struct netdev_nested_priv *priv)
{
	on_link(dev, NETDEV_CHANGE);
	return 0;
}

/*
 * A VLAN or a macvlan cannot send once the link under it is down, and is
 * notified only afterwards. So the protocols are warned for those upper devices
 * too. A bridge or a bond may have other ports, so it is left out.
 */
static void on_going_down(struct net_device *dev)
{
	struct net_device *upper;
	struct list_head *iter;

	xecho_net_going_down(xecho_net(dev_net(dev)), dev);
	netdev_for_each_upper_dev_rcu(dev, upper, iter)
		if (upper != netdev_master_upper_dev_get(dev))
			on_going_down(upper);
}

static int on_netdev(struct notifier_block *block, unsigned long event,
		     void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct netdev_nested_priv priv = {};
	struct net_device *upper;
	struct list_head *iter;

	switch (event) {
	case NETDEV_GOING_DOWN:
		on_going_down(dev);
		break;
	case NETDEV_UP:
		/* A macvlan can send again, even if its own state has not changed. */
		netdev_for_each_upper_dev_rcu(dev, upper, iter)
			on_link(upper, NETDEV_CHANGE);
		on_link(dev, event);
		break;
	case NETDEV_CHANGEADDR:
		/*
		 * A macvlan in passthru mode takes on its lower device's new
		 * address, and gets no event of its own.
		 */
		netdev_for_each_upper_dev_rcu(dev, upper, iter)
			on_link(upper, NETDEV_CHANGE);
		fallthrough;
	case NETDEV_BONDING_FAILOVER:
	case NETDEV_CHANGEUPPER:
		/*
		 * Ports enter and leave a VRF with their master, and a bond
		 * swaps the MAC addresses of its ports. So the lower devices
		 * are refreshed too.
		 */
		netdev_walk_all_lower_dev(dev, on_lower_link, &priv);
		fallthrough;
	case NETDEV_REGISTER:
	case NETDEV_UNREGISTER:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
	case NETDEV_CHANGENAME:
	case NETDEV_POST_TYPE_CHANGE:
		on_link(dev, event);
		break;
	}
	return NOTIFY_DONE;
}

/*
 * The removal of an IPv6 address may be announced before its addition is. So
 * @ipv6_state is read under the lock, and a dead address is not added.
 */
static void set_address(struct xecho_net *xn, struct xecho_state *state,
			const struct net_device *dev, const void *owner,
			const struct xecho_prefix *value, const int *ipv6_state)
{
	struct mem_cgroup *outer;
	struct xecho_link *link;

	if (!state)
		return;
	outer = xecho_charge_begin(state);
	spin_lock_bh(&state->lock);
	if (ipv6_state && READ_ONCE(*ipv6_state) == INET6_IFADDR_STATE_DEAD)
		value = NULL;
	link = xecho_link_find(state, dev->ifindex);
	if (link && link->dev == dev)
		xecho_index_set(state, link, owner, value);
	spin_unlock_bh(&state->lock);
	xecho_charge_end(outer);
	xecho_net_mend(xn, state);
}

/*
 * IPv6 addresses change without RTNL, so one can change while a new state is
 * being built, and both states are updated. We read xn->next before xn->state,
 * so that a swap in between cannot hide the new state from both reads.
 */
static void on_address(const struct net_device *dev, const void *owner,
		       const struct xecho_prefix *value, const int *ipv6_state)
{
	struct xecho_net *xn = xecho_net(dev_net(dev));

	rcu_read_lock();
	/*
	 * Either install() sees this address when it fills the new state, or we
	 * see that state in xn->next.
	 */
	smp_mb();
	set_address(xn, rcu_dereference(xn->next), dev, owner, value,
		    ipv6_state);
	smp_rmb(); /* pairs with install() */
	set_address(xn, rcu_dereference(xn->state), dev, owner, value,
		    ipv6_state);
	rcu_read_unlock();
}

static int on_ipv4(struct notifier_block *block, unsigned long event,
		   void *info)
{
	const struct in_ifaddr *ifa = info;
	struct xecho_prefix value;

	xecho_ipv4_prefix(&value, ifa->ifa_local);
	on_address(ifa->ifa_dev->dev, ifa, event == NETDEV_UP ? &value : NULL,
		   NULL);
	return NOTIFY_DONE;
}

static int on_ipv6(struct notifier_block *block, unsigned long event,
		   void *info)
{
	const struct inet6_ifaddr *ifa = info;
	struct xecho_prefix value;

	xecho_ipv6_prefix(&value, &ifa->addr);
	on_address(ifa->idev->dev, ifa, event == NETDEV_UP ? &value : NULL,
		   &ifa->state);
	return NOTIFY_DONE;
}

/*
 * Some drivers change other devices in response to an event. The low priority
 * makes us run after them.
 */
static struct notifier_block netdev_notifier = {
	.notifier_call = on_netdev,
	.priority = -1,
};
static struct notifier_block ipv4_notifier = { .notifier_call = on_ipv4 };
static struct notifier_block ipv6_notifier = { .notifier_call = on_ipv6 };

int __init xecho_events_init(void)
{
	int err;

	err = register_netdevice_notifier(&netdev_notifier);
	if (err)
		return err;
	err = register_inetaddr_notifier(&ipv4_notifier);
	if (err)
		goto out_netdev;
	err = register_inet6addr_notifier(&ipv6_notifier);
	if (err)
		goto out_ipv4;
	return 0;

out_ipv4:
	unregister_inetaddr_notifier(&ipv4_notifier);
out_netdev:
	unregister_netdevice_notifier(&netdev_notifier);
	return err;
}

void xecho_events_exit(void)
{
	unregister_inet6addr_notifier(&ipv6_notifier);
	unregister_inetaddr_notifier(&ipv4_notifier);
	unregister_netdevice_notifier(&netdev_notifier);
}
