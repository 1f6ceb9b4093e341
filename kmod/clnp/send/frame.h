/* SPDX-License-Identifier: GPL-2.0 */
/* Sending PDUs in Ethernet frames: IEEE 802.3 or EtherType 0x8870, then LLC. */
#ifndef _XECHO_CLNP_FRAME_H
#define _XECHO_CLNP_FRAME_H

#include "clnp/table/stack.h"
#include "clnp/wire/llc.h"

extern const u8 clnp_all_end_systems[MAX_ADDR_LEN];
extern const u8 clnp_all_routers[MAX_ADDR_LEN];

/* The longest PDU that @dev carries. */
static inline unsigned int clnp_mtu(const struct net_device *dev)
{
	return max_t(int, READ_ONCE(dev->mtu) - CLNP_LLC_SIZE, 0);
}

/* What must be free, and ours to write, before a PDU that is sent on @dev. */
static inline unsigned int clnp_headroom(const struct net_device *dev)
{
	return CLNP_LLC_SIZE + max_t(u32, dev->hard_header_len, ETH_HLEN) +
	       READ_ONCE(dev->needed_headroom);
}

/* An empty skb with room for a PDU of @len octets; counts a failure. */
struct sk_buff *clnp_frame_alloc(struct clnp_stack *stack,
				 const struct net_device *dev,
				 unsigned int len);
/* Makes a received skb look like one that this host has just built. */
void clnp_frame_recycle(struct sk_buff *skb);
/* Consumes @skb. Returns 0, -ENOMEM, or -ENOBUFS if the link dropped it. */
int clnp_frame_send(struct clnp_stack *stack, struct sk_buff *skb,
		    struct net_device *dev, const u8 *lladdr);

#endif /* _XECHO_CLNP_FRAME_H */
