/* SPDX-License-Identifier: GPL-2.0 */
/* A reply's A, 4 and 6 bits, read from the device when it is asked about. */
#ifndef _XECHO_ICMP_STATUS_H
#define _XECHO_ICMP_STATUS_H

#include <linux/inetdevice.h>
#include <net/addrconf.h>

#include "codec.h"

/* The operational state lags the carrier by up to a second, so ask both. */
static inline bool probe_is_active(const struct net_device *dev)
{
	const unsigned long asked = BIT(__LINK_STATE_START) |
				    BIT(__LINK_STATE_NOCARRIER) |
				    BIT(__LINK_STATE_DORMANT);

	return (READ_ONCE(dev->state) & asked) == BIT(__LINK_STATE_START) &&
	       netif_oper_up(dev);
}

static inline bool probe_runs_ipv4(const struct net_device *dev)
{
	struct in_device *in_dev = __in_dev_get_rcu(dev);

	if (!in_dev)
		return false;
	if (rcu_access_pointer(in_dev->ifa_list))
		return true;
	/* An unnumbered router link. A port forwards frames, not packets. */
	return IN_DEV_FORWARD(in_dev) && !netif_is_any_bridge_port(dev) &&
	       !netif_is_lag_port(dev);
}

static inline bool probe_runs_ipv6(const struct net_device *dev)
{
	struct inet6_dev *idev = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifa;

	if (!idev || READ_ONCE(idev->cnf.disable_ipv6))
		return false;
	list_for_each_entry_rcu(ifa, &idev->addr_list, if_list) {
		u32 flags = READ_ONCE(ifa->flags);

		if (!(flags & IFA_F_DADFAILED) &&
		    (!(flags & IFA_F_TENTATIVE) || flags & IFA_F_OPTIMISTIC))
			return true;
	}
	return false;
}

static __always_inline u8 probe_link_flags(const struct net_device *dev)
{
	if (!probe_is_active(dev))
		return 0;
	return PROBE_ACTIVE | (probe_runs_ipv4(dev) ? PROBE_IPV4 : 0) |
	       (probe_runs_ipv6(dev) ? PROBE_IPV6 : 0);
}

#endif /* _XECHO_ICMP_STATUS_H */
