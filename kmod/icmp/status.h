/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A reply's flags: whether a link is active and runs IPv4 and IPv6 (the A, 4
 * and 6 bits of RFC 8335), or the state of a neighbour.
 */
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
	/*
	 * A link with no address still runs IPv4 if it forwards, as an
	 * unnumbered router link does. A port of a bridge or bond does not
	 * count, since it forwards frames and not packets.
	 */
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

static inline u8 probe_link_flags(const struct net_device *dev)
{
	if (!probe_is_active(dev))
		return 0;
	return PROBE_ACTIVE | (probe_runs_ipv4(dev) ? PROBE_IPV4 : 0) |
	       (probe_runs_ipv6(dev) ? PROBE_IPV6 : 0);
}

/* @nud is the state of an entry that stands for a neighbour. */
static inline u8 probe_neighbor_flags(u8 nud)
{
	switch (nud) {
	case NUD_INCOMPLETE:
		return PROBE_INCOMPLETE;
	case NUD_STALE:
		return PROBE_STALE;
	case NUD_DELAY:
		return PROBE_DELAY;
	case NUD_PROBE:
		return PROBE_PROBE;
	case NUD_FAILED:
		return PROBE_FAILED;
	default:
		/* PROBE has no state for a permanent or a noarp entry. */
		return PROBE_REACHABLE;
	}
}

#endif /* _XECHO_ICMP_STATUS_H */
