// SPDX-License-Identifier: GPL-2.0
#include <linux/pkt_sched.h>

#include "clnp/send/frame.h"
#include "clnp/send/hello.h"
#include "clnp/table/address.h"

/* In seconds. Two hellos in a row may be lost. */
#define HELLO_HOLDING_TIME 190
#define TITLES_MAX 8

void esis_send(const struct clnp_context *ctx, const struct esis_pdu *pdu,
	       const u8 *lladdr)
{
	struct net_device *dev = ctx->link->dev;
	struct sk_buff *skb = clnp_frame_alloc(ctx->stack, dev, ESIS_PDU_MAX);

	if (!skb)
		return;
	skb_put(skb, esis_compose(skb->data, pdu));
	skb->priority = TC_PRIO_CONTROL;
	if (skb->len > clnp_mtu(dev))
		kfree_skb(skb);
	else if (!clnp_frame_send(ctx->stack, skb, dev, lladdr))
		clnp_count(ctx->stack, pdu->type == ESIS_RD ?
					       XECHO_CLNP_STAT_REDIRECTS_SENT :
					       XECHO_CLNP_STAT_HELLOS_SENT);
}

/* An ISH holds one NET, so a router sends as many as it has. */
void esis_send_hello(const struct clnp_context *ctx, const u8 *addresses,
		     unsigned int count, const u8 *lladdr)
{
	struct esis_pdu hello = {
		.type = clnp_is_router(ctx) ? ESIS_ISH : ESIS_ESH,
		.holding_time = HELLO_HOLDING_TIME,
		.addresses = addresses,
		.count = clnp_is_router(ctx) ? 1 : count,
	};

	for (; count; count -= hello.count) {
		esis_send(ctx, &hello, lladdr);
		hello.addresses += clnp_address_size(hello.addresses);
	}
}

void esis_send_titles(const struct clnp_context *ctx, const u8 *lladdr)
{
	u8 addresses[TITLES_MAX * CLNP_ADDRESS_SIZE], *end = addresses;
	const struct xecho_line *nets[TITLES_MAX];
	unsigned int count, i;

	BUILD_BUG_ON(TITLES_MAX > ESIS_ADDRESSES_MAX);
	count = clnp_titles(ctx, ctx->link, nets, TITLES_MAX);
	for (i = 0; i < count; i++) {
		clnp_key_to_net(end, &nets[i]->node.prefix);
		end += clnp_address_size(end);
	}
	esis_send_hello(ctx, addresses, count, lladdr);
}

void esis_announce(struct clnp_port *port)
{
	struct clnp_context ctx;

	rcu_read_lock();
	local_bh_disable();
	if (clnp_context_init(&ctx, port) && netif_carrier_ok(port->dev))
		esis_send_titles(&ctx, clnp_is_router(&ctx) ?
					       clnp_all_end_systems :
					       clnp_all_routers);
	local_bh_enable();
	rcu_read_unlock();
}
