/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which kinds of device can carry CLNP. This is in the core because "xechoctl
 * check" must know even when xecho_clnp is not loaded.
 */
#ifndef _XECHO_CARRIER_H
#define _XECHO_CARRIER_H

#include <linux/if_arp.h>
#include <net/rtnetlink.h>

static inline bool xecho_dev_is_kind(const struct net_device *dev,
				     const char *kind)
{
	return dev->rtnl_link_ops && !strcmp(dev->rtnl_link_ops->kind, kind);
}

static inline bool xecho_dev_carries_clnp(const struct net_device *dev)
{
	switch (dev->type) {
	case ARPHRD_ETHER:
		/* These look like Ethernet, but find a receiver by its IP address. */
		return dev->addr_len == ETH_ALEN && !netif_is_l3_master(dev) &&
		       !xecho_dev_is_kind(dev, "ipvlan") &&
		       !xecho_dev_is_kind(dev, "ipvtap");
	case ARPHRD_IPGRE:
	case ARPHRD_IP6GRE:
		/*
		 * A tunnel that was made without a fixed remote end has header_ops,
		 * and reads that end's address from the start of each packet.
		 */
		return dev->flags & IFF_POINTOPOINT && !dev->header_ops &&
		       (xecho_dev_is_kind(dev, "gre") ||
			xecho_dev_is_kind(dev, "ip6gre"));
	default:
		return false;
	}
}

#endif /* _XECHO_CARRIER_H */
