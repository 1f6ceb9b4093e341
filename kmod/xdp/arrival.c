// SPDX-License-Identifier: GPL-2.0
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <net/dsa.h>

#include "arrival.h"

#define TAGS_STRIPPED (NETIF_F_HW_VLAN_CTAG_RX | NETIF_F_HW_VLAN_STAG_RX)
#define TAGS_NOT_INSERTED (NETIF_F_HW_VLAN_CTAG_TX | NETIF_F_HW_VLAN_STAG_TX)

/*
 * A software link gets frames that the stack has handled already, with their
 * VLAN tags moved out of XDP's sight. Drivers that run XDP natively, such as
 * veth and tap, are treated as hardware.
 */
static bool is_software(const struct net_device *dev)
{
	return !list_empty(&dev->adj_list.lower) ||
	       (dev->rtnl_link_ops && !dev->netdev_ops->ndo_bpf);
}

/* A bridge, a bond, a macvlan or the like may claim any of its frames. */
static bool is_shared(struct net_device *dev)
{
	return rcu_access_pointer(dev->rx_handler) || netdev_uses_dsa(dev);
}

/*
 * A veth receives what its peer's XDP sends only if it runs a program itself.
 * GRO alone is enough for some kernels, but Linux 7.3 leaves the frames queued.
 */
static bool takes_xdp_frames(const struct net_device *veth)
{
	const struct bpf_xdp_entity *native = &veth->xdp_state[XDP_MODE_DRV];

	return READ_ONCE(native->prog) || READ_ONCE(native->link);
}

enum xecho_xdp_obstacle xecho_xdp_link_obstacle(struct net_device *dev)
{
	const struct net_device *peer;

	if (dev->type != ARPHRD_ETHER)
		return XECHO_XDP_OBSTACLE_NOT_ETHERNET;
	if (is_software(dev))
		return XECHO_XDP_OBSTACLE_SOFTWARE;
	if (is_shared(dev))
		return XECHO_XDP_OBSTACLE_SHARED;
	if (!dev->netdev_ops->ndo_get_peer_dev)
		return READ_ONCE(dev->features) & TAGS_STRIPPED ?
			       XECHO_XDP_OBSTACLE_VLAN_OFFLOAD :
			       XECHO_XDP_OBSTACLE_NONE;
	/*
	 * A veth strips no VLAN tag. But a peer with VLAN offload passes the
	 * tag beside the frame, where XDP cannot see it.
	 */
	peer = dev->netdev_ops->ndo_get_peer_dev(dev);
	if (!peer || READ_ONCE(peer->features) & TAGS_NOT_INSERTED ||
	    !takes_xdp_frames(peer))
		return XECHO_XDP_OBSTACLE_VETH_PEER;
	return XECHO_XDP_OBSTACLE_NONE;
}

static struct net_device *find_vlan(struct net_device *dev,
				    const struct xecho_frame *frame)
{
	u16 id = frame->tci & VLAN_VID_MASK;
	struct net_device *vlan;

	/* The search also finds the VLANs of a master, such as batman-adv. */
	vlan = __vlan_find_dev_deep_rcu(dev, htons(frame->tag_type), id);
	if (!vlan || vlan_dev_real_dev(vlan) != dev ||
	    !(READ_ONCE(vlan->flags) & IFF_UP) || is_shared(vlan))
		return NULL;
	return vlan;
}

struct net_device *xecho_xdp_arrival(struct net_device *dev,
				     const struct xecho_frame *frame)
{
	const u8 *sender = frame->start + FRAME_SOURCE;

	if (xecho_xdp_link_obstacle(dev))
		return NULL;
	if (frame->tag_type)
		dev = find_vlan(dev, frame);
	if (!dev || !ether_addr_equal_unaligned(frame->start, dev->dev_addr) ||
	    !is_valid_ether_addr(sender))
		return NULL;
	return dev;
}
