// SPDX-License-Identifier: GPL-2.0
/* The link type "eui64": no stock virtual device has a 64-bit address. */
#include <linux/if_arp.h>
#include <linux/module.h>
#include <net/rtnetlink.h>

static netdev_tx_t drop(struct sk_buff *skb, struct net_device *dev)
{
	kfree_skb(skb);
	return NETDEV_TX_OK;
}

static const struct net_device_ops ops = { .ndo_start_xmit = drop };

static void setup(struct net_device *dev)
{
	dev->netdev_ops = &ops;
	dev->needs_free_netdev = true;
	dev->type = ARPHRD_EUI64;
	dev->addr_len = 8;
}

static struct rtnl_link_ops link_ops = { .kind = "eui64", .setup = setup };

static int __init eui64_init(void)
{
	return rtnl_link_register(&link_ops);
}

static void __exit eui64_exit(void)
{
	rtnl_link_unregister(&link_ops);
}

module_init(eui64_init);
module_exit(eui64_exit);

MODULE_DESCRIPTION("A link with a 64-bit address, for xecho's selftests");
MODULE_LICENSE("GPL");
