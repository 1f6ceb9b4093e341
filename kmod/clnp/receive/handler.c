// SPDX-License-Identifier: GPL-2.0
/*
 * We register packet handlers on each device, and not a service access point
 * (SAP) with the llc module. A SAP has one owner for all namespaces, and would
 * see the frames of every link.
 */
#include "clnp/protocol/esis.h"
#include "clnp/receive/handler.h"
#include "clnp/receive/input.h"
#include "clnp/send/frame.h"
#include "clnp/wire/esis_pdu.h"

/* Returns the protocol of a frame for this port, or 0. */
static u8 recognise(const struct sk_buff *skb, const struct clnp_port *port)
{
	u8 copy[CLNP_LLC_SIZE + 1];
	const u8 *start;

	/* A handler also gets the frames that a VLAN on its device has taken. */
	if (skb->dev != port->dev || skb->pkt_type > PACKET_MULTICAST ||
	    skb_is_gso(skb))
		return 0;
	start = skb_header_pointer(skb, 0, sizeof(copy), copy);
	if (!start)
		return 0;
	if (unlikely(clnp_is_tunnel(port->dev)))
		return start[0];
	if (!skb_mac_header_was_set(skb) || skb_mac_offset(skb) > -ETH_HLEN ||
	    memcmp(start, CLNP_LLC, CLNP_LLC_SIZE))
		return 0;
	return start[CLNP_LLC_SIZE];
}

/* Leaves the PDU in @skb, with no padding if the frame gives its length. */
static bool unwrap(struct clnp_context *ctx, struct sk_buff *skb)
{
	unsigned int len;

	skb->ip_summed = CHECKSUM_NONE;
	if (unlikely(clnp_is_tunnel(skb->dev))) {
		eth_zero_addr(ctx->sender);
		return true;
	}
	/*
	 * The length field is just before the LLC header. h_proto will not do,
	 * since it may hold the type of a VLAN tag.
	 */
	len = get_unaligned_be16(skb->data - sizeof(__be16));
	memcpy(ctx->sender, eth_hdr(skb)->h_source, ETH_ALEN);
	ctx->to_group = skb->pkt_type != PACKET_HOST;
	if (len >= ETH_P_802_3_MIN)
		len = skb->len;
	return is_valid_ether_addr(ctx->sender) && len > CLNP_LLC_SIZE &&
	       !pskb_trim(skb, len) && pskb_pull(skb, CLNP_LLC_SIZE);
}

static int receive(struct sk_buff *skb, struct net_device *dev,
		   struct packet_type *handler, struct net_device *orig_dev)
{
	struct clnp_port *port = handler->af_packet_priv;
	u8 protocol = recognise(skb, port);
	struct clnp_context ctx;

	/*
	 * IS-IS uses the same SAP and has a listener of its own, so a frame
	 * that is not ours is not counted as dropped.
	 */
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

static void add_handler(struct clnp_port *port, u16 type)
{
	struct packet_type *handler = &port->handlers[port->handler_count++];

	*handler = (struct packet_type){
		.type = htons(type),
		.dev = port->dev,
		.func = receive,
		.af_packet_priv = port,
	};
	dev_add_pack(handler);
}

int clnp_handler_attach(struct clnp_port *port)
{
	int err;

	if (clnp_is_tunnel(port->dev)) {
		add_handler(port, CLNP_GRE_PROTOCOL);
		return 0;
	}
	/*
	 * Hosts and routers alike join both groups, so that hosts also learn of
	 * hosts, and routers of routers.
	 */
	err = dev_mc_add(port->dev, clnp_all_end_systems);
	if (err)
		return err;
	err = dev_mc_add(port->dev, clnp_all_routers);
	if (err) {
		dev_mc_del(port->dev, clnp_all_end_systems);
		return err;
	}
	add_handler(port, ETH_P_802_2);
	add_handler(port, ETH_P_JUMBO_LLC);
	return 0;
}

void clnp_handler_detach(struct clnp_port *port)
{
	while (port->handler_count)
		__dev_remove_pack(&port->handlers[--port->handler_count]);
	if (clnp_is_tunnel(port->dev))
		return;
	dev_mc_del(port->dev, clnp_all_routers);
	dev_mc_del(port->dev, clnp_all_end_systems);
}
