// SPDX-License-Identifier: GPL-2.0
/*
 * Packet handlers tied to a device, rather than a SAP of the llc module: that
 * has one owner in all namespaces, and would see the frames of every link.
 */
#include <linux/if_vlan.h>

#include "core/recycle.h"

#include "core/compat.h"
#include "esis.h"
#include "esis_pdu.h"
#include "frame.h"
#include "input.h"

const u8 clnp_all_end_systems[MAX_ADDR_LEN] __aligned(2) = { 0x09, 0x00, 0x2b,
							     0x00, 0x00, 0x04 };
const u8 clnp_all_routers[MAX_ADDR_LEN] __aligned(2) = { 0x09, 0x00, 0x2b,
							 0x00, 0x00, 0x05 };

/* Returns the protocol of a frame for this port, or 0. */
static u8 recognise(const struct sk_buff *skb, const struct clnp_port *port)
{
	u8 copy[CLNP_LLC_SIZE + 1];
	const u8 *start;

	/* A handler also gets the frames that a VLAN on its device has taken. */
	if (skb->dev != port->dev || skb->pkt_type > PACKET_MULTICAST ||
	    skb_is_gso(skb) || !skb_mac_header_was_set(skb) ||
	    skb_mac_offset(skb) > -ETH_HLEN)
		return 0;
	start = skb_header_pointer(skb, 0, sizeof(copy), copy);
	if (!start || memcmp(start, CLNP_LLC, CLNP_LLC_SIZE))
		return 0;
	return start[CLNP_LLC_SIZE];
}

/* Leaves the PDU in @skb, with no padding if the frame gives its length. */
static bool unwrap(struct clnp_context *ctx, struct sk_buff *skb)
{
	/* Not h_proto, which may be that of a VLAN tag. */
	unsigned int len = get_unaligned_be16(skb->data - sizeof(__be16));

	memcpy(ctx->sender, eth_hdr(skb)->h_source, ETH_ALEN);
	ctx->to_group = skb->pkt_type != PACKET_HOST;
	if (len >= ETH_P_802_3_MIN)
		len = skb->len;
	if (!is_valid_ether_addr(ctx->sender) || len <= CLNP_LLC_SIZE ||
	    pskb_trim(skb, len) || !pskb_pull(skb, CLNP_LLC_SIZE))
		return false;
	skb->ip_summed = CHECKSUM_NONE;
	return true;
}

static int receive(struct sk_buff *skb, struct net_device *dev,
		   struct packet_type *handler, struct net_device *orig_dev)
{
	struct clnp_port *port = handler->af_packet_priv;
	u8 protocol = recognise(skb, port);
	struct clnp_context ctx;

	/* Not a drop: IS-IS on this SAP has a listener of its own. */
	if ((protocol != CLNP_NLPID && protocol != ESIS_NLPID) ||
	    !clnp_context_init(&ctx, port)) {
		consume_skb(skb);
		return NET_RX_SUCCESS;
	}
	clnp_count(ctx.stack, XECHO_CLNP_STAT_RECEIVED);
	skb = skb_share_check(skb, GFP_ATOMIC);
	if (unlikely(!skb)) {
		clnp_count(ctx.stack, XECHO_CLNP_STAT_NO_MEMORY);
		return NET_RX_DROP;
	}
	if (unlikely(!unwrap(&ctx, skb))) {
		clnp_count(ctx.stack, XECHO_CLNP_STAT_MALFORMED);
		kfree_skb(skb);
		return NET_RX_DROP;
	}
	if (protocol == CLNP_NLPID)
		clnp_input(&ctx, skb);
	else
		esis_input(&ctx, skb);
	return NET_RX_SUCCESS;
}

/* Both groups in either role: hosts learn of hosts, and routers of routers. */
int clnp_frame_attach(struct clnp_port *port)
{
	static const u16 types[] = { ETH_P_802_2, ETH_P_JUMBO_LLC };
	int i, err;

	err = dev_mc_add(port->dev, clnp_all_end_systems);
	if (err)
		return err;
	err = dev_mc_add(port->dev, clnp_all_routers);
	if (err) {
		dev_mc_del(port->dev, clnp_all_end_systems);
		return err;
	}
	for (i = 0; i < ARRAY_SIZE(port->handlers); i++) {
		port->handlers[i] = (struct packet_type){
			.type = htons(types[i]),
			.dev = port->dev,
			.func = receive,
			.af_packet_priv = port,
		};
		dev_add_pack(&port->handlers[i]);
	}
	return 0;
}

void clnp_frame_detach(struct clnp_port *port)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(port->handlers); i++)
		__dev_remove_pack(&port->handlers[i]);
	dev_mc_del(port->dev, clnp_all_routers);
	dev_mc_del(port->dev, clnp_all_end_systems);
}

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

int clnp_frame_send(struct clnp_stack *stack, struct sk_buff *skb,
		    struct net_device *dev, const u8 *lladdr)
{
	u16 type = clnp_length_or_type(skb->len);
	struct ethhdr *eth;
	int err;

	if (unlikely(skb_cow_head(skb, clnp_headroom(dev)))) {
		clnp_count(stack, XECHO_CLNP_STAT_NO_MEMORY);
		kfree_skb(skb);
		return -ENOMEM;
	}
	skb_reset_transport_header(skb);
	memcpy(__skb_push(skb, CLNP_LLC_SIZE), CLNP_LLC, CLNP_LLC_SIZE);
	skb_reset_network_header(skb);
	/* The PDU's length decides the alignment, so no ether_addr_copy(). */
	eth = __skb_push(skb, ETH_HLEN);
	memcpy(eth->h_dest, lladdr, ETH_ALEN);
	memcpy(eth->h_source, dev->dev_addr, ETH_ALEN);
	eth->h_proto = htons(type);
	skb->protocol = htons(type == ETH_P_JUMBO_LLC ? type : ETH_P_802_2);
	skb->dev = dev;

	err = dev_queue_xmit(skb);
	if (unlikely(net_xmit_eval(err))) {
		clnp_count(stack, XECHO_CLNP_STAT_OUTPUT_DROPPED);
		return -ENOBUFS;
	}
	clnp_count(stack, XECHO_CLNP_STAT_SENT);
	return 0;
}
