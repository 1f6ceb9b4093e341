/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sending a PDU on a link. Ethernet carries it after an LLC header, in an IEEE
 * 802.3 frame or with EtherType 0x8870. GRE carries it bare.
 */
#ifndef _XECHO_CLNP_FRAME_H
#define _XECHO_CLNP_FRAME_H

#include "clnp/table/port.h"
#include "clnp/wire/llc.h"

extern const u8 clnp_all_end_systems[MAX_ADDR_LEN];
extern const u8 clnp_all_routers[MAX_ADDR_LEN];

/* The longest PDU that @dev itself carries. */
static inline unsigned int clnp_dev_mtu(const struct net_device *dev)
{
	return max_t(int,
		     READ_ONCE(dev->mtu) -
			     (clnp_is_tunnel(dev) ? 0 : CLNP_LLC_SIZE),
		     0);
}

/* The longest PDU that may be sent on @link. */
static inline unsigned int clnp_mtu(const struct xecho_link *link)
{
	unsigned int limit = link->scope->settings.clnp_mtu ?: CLNP_PDU_MAX;

	/*
	 * A clnp-mtu of 1498 to 1500 is taken to mean standard Ethernet,
	 * although the LLC header would make such a PDU too long for an 802.3
	 * frame.
	 */
	if (limit <= ETH_DATA_LEN && !clnp_is_tunnel(link->dev))
		limit = min_t(u32, limit, CLNP_802_3_MTU);
	return min(limit, clnp_dev_mtu(link->dev));
}

/*
 * Like clnp_mtu(), for the reply to a request that came in an 802.3 frame. Its
 * sender may accept no longer frame, so only a "clnp-mtu" setting allows one.
 */
static inline unsigned int clnp_mtu_after_802_3(const struct xecho_link *link)
{
	unsigned int mtu = clnp_mtu(link);

	return link->scope->settings.clnp_mtu ? mtu :
						min_t(u32, mtu, CLNP_802_3_MTU);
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
