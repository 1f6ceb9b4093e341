/* SPDX-License-Identifier: GPL-2.0 */
/* Watching how packets enter a namespace's VRFs. */
#ifndef _XECHO_ICMP_VRF_H
#define _XECHO_ICMP_VRF_H

#include <linux/netdevice.h>
#include <linux/xarray.h>

struct probe_vrfs {
	/* Under RTNL: the egress hook of each VRF device, by its ifindex. */
	struct xarray devices;
	/* The namespace has a VRF, even if there was no memory to hook it. */
	bool present;
	/* The PRE_ROUTING hooks of vrf.c are registered in the namespace. */
	bool watched;
};

enum probe_entry {
	/* It was received on a link, or a tunnel has unwrapped it. */
	PROBE_ENTRY_RECEIVED,
	/* A local sender or an MPLS label put it into the VRF's device. */
	PROBE_ENTRY_DIRECT,
	/* A route leaked it from another VRF, or we did not see what did. */
	PROBE_ENTRY_UNKNOWN,
};

/* How a packet whose skb->dev is a VRF came to be there. */
enum probe_entry probe_vrf_entry(const struct probe_vrfs *vrfs,
				 const struct sk_buff *skb);

/* These need RTNL. Adding a device twice, or removing one twice, is harmless. */
void probe_vrfs_init(struct probe_vrfs *vrfs);
int probe_vrfs_add(struct probe_vrfs *vrfs, struct net_device *dev);
void probe_vrfs_remove(struct probe_vrfs *vrfs, struct net_device *dev);
void probe_vrfs_clear(struct probe_vrfs *vrfs);

#endif /* _XECHO_ICMP_VRF_H */
