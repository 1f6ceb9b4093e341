// SPDX-License-Identifier: GPL-2.0
#include "core/recycle.h"
#include "clnp/send/frame.h"

const u8 clnp_all_end_systems[MAX_ADDR_LEN] __aligned(2) = { 0x09, 0x00, 0x2b,
							     0x00, 0x00, 0x04 };
const u8 clnp_all_routers[MAX_ADDR_LEN] __aligned(2) = { 0x09, 0x00, 0x2b,
							 0x00, 0x00, 0x05 };

struct sk_buff *clnp_frame_alloc(struct clnp_stack *stack,
				 const struct net_device *dev, unsigned int len)
{
	unsigned int headroom = LL_RESERVED_SPACE(dev) + clnp_headroom(dev);
	struct sk_buff *skb;

	skb = alloc_skb(headroom + len + dev->needed_tailroom,
			GFP_ATOMIC | __GFP_NOWARN);
	if (skb)
		skb_reserve(skb, headroom);
	else
		clnp_count(stack, XECHO_CLNP_STAT_NO_MEMORY);
	return skb;
}

void clnp_frame_recycle(struct sk_buff *skb)
{
	xecho_skb_recycle(skb);
	memset(skb->cb, 0, sizeof(skb->cb));
}

static void push_ethernet(struct sk_buff *skb, const struct net_device *dev,
			  const u8 *lladdr)
{
	u16 type = clnp_length_or_type(skb->len);
	struct ethhdr *eth;

	memcpy(__skb_push(skb, CLNP_LLC_SIZE), CLNP_LLC, CLNP_LLC_SIZE);
	skb_reset_network_header(skb);
	/* The PDU's length decides the alignment, so no ether_addr_copy(). */
	eth = __skb_push(skb, ETH_HLEN);
	memcpy(eth->h_dest, lladdr, ETH_ALEN);
	memcpy(eth->h_source, dev->dev_addr, ETH_ALEN);
	eth->h_proto = htons(type);
	skb->protocol = htons(type == ETH_P_JUMBO_LLC ? type : ETH_P_802_2);
}

/*
 * Makes room for the link's headers. A tunnel puts IP headers right before the PDU,
 * and some processors need those aligned, so there the PDU moves to a multiple of 4.
 */
static int make_room(struct sk_buff *skb, const struct net_device *dev)
{
	unsigned int excess;

	if (likely(!clnp_is_tunnel(dev)))
		return skb_cow_head(skb, clnp_headroom(dev));
	if (skb_cow(skb, clnp_headroom(dev)))
		return -ENOMEM;
	excess = (unsigned long)skb->data % 4;
	if (excess) {
		memmove(skb->data - excess, skb->data, skb_headlen(skb));
		skb_reserve(skb, -excess);
	}
	return 0;
}

int clnp_frame_send(struct clnp_stack *stack, struct sk_buff *skb,
		    struct net_device *dev, const u8 *lladdr)
{
	int err;

	if (unlikely(make_room(skb, dev))) {
		clnp_count(stack, XECHO_CLNP_STAT_NO_MEMORY);
		kfree_skb(skb);
		return -ENOMEM;
	}
	skb_reset_transport_header(skb);
	if (unlikely(clnp_is_tunnel(dev))) {
		skb_reset_network_header(skb);
		skb->protocol = htons(CLNP_GRE_PROTOCOL);
	} else {
		push_ethernet(skb, dev, lladdr);
	}
	skb->dev = dev;

	err = dev_queue_xmit(skb);
	if (unlikely(net_xmit_eval(err))) {
		clnp_count(stack, XECHO_CLNP_STAT_OUTPUT_DROPPED);
		return -ENOBUFS;
	}
	clnp_count(stack, XECHO_CLNP_STAT_SENT);
	return 0;
}
