/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The link that the stack would see a frame arrive on, which decides its policy
 * and its domain. XDP runs before the stack has worked that out, so it acts only
 * where the answer is certain. All of it needs RCU.
 */
#ifndef _XECHO_XDP_ARRIVAL_H
#define _XECHO_XDP_ARRIVAL_H

#include <linux/netdevice.h>
#include <linux/xecho_xdp.h>

#include "frame.h"

/* The reason, if any, why all frames of @dev must be left to the stack. */
enum xecho_xdp_obstacle xecho_xdp_link_obstacle(struct net_device *dev);

/*
 * For a frame that @dev has received: @dev, or a VLAN link on it. Returns NULL
 * if that is uncertain, or if the frame is not to that link's MAC address.
 */
struct net_device *xecho_xdp_arrival(struct net_device *dev,
				     const struct xecho_frame *frame);

#endif /* _XECHO_XDP_ARRIVAL_H */
