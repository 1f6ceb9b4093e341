// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <linux/pkt_sched.h>

#include "clnp/send/frame.h"
#include "clnp/send/hello.h"
#include "clnp/table/address.h"

/*
 * How many seconds a neighbour remembers us. This is over three hello
 * intervals, so two hellos in a row may be lost.
 */
#define HOLDING_TIME 190
/* A hello with this holding time makes its receivers forget the sender. */
#define GOODBYE 0
/*
 * The pauses between retries double, and the first to reach this is the last.
 * By its end, a switch's spanning tree has settled.
 */
#define LAST_RETRY (30 * HZ)
/* A mask of titles has a bit for each NET in a struct clnp_titles. */
#define ALL_TITLES (BIT(CLNP_TITLES_MAX) - 1)

void esis_send(struct clnp_port *port, const struct esis_pdu *pdu,
	       const u8 *lladdr)
{
	struct clnp_stack *stack = port->domain->stack;
	struct sk_buff *skb = clnp_frame_alloc(stack, port->dev, ESIS_PDU_MAX);

	if (!skb)
		return;
	skb_put(skb, esis_compose(skb->data, pdu));
	skb->priority = TC_PRIO_CONTROL;
	if (!skb->len || skb->len > clnp_dev_mtu(port->dev))
		kfree_skb(skb);
	else if (!clnp_frame_send(stack, skb, port->dev, lladdr))
		clnp_count(stack, pdu->type == ESIS_RD ?
					  XECHO_CLNP_STAT_REDIRECTS_SENT :
					  XECHO_CLNP_STAT_HELLOS_SENT);
}

static void send_hello(struct clnp_port *port, enum esis_type type,
		       const u8 *addresses, unsigned int count,
		       u16 holding_time, const u8 *lladdr)
{
	const struct esis_pdu hello = {
		.type = type,
		.holding_time = holding_time,
		.addresses = addresses,
		.count = count,
	};

	esis_send(port, &hello, lladdr);
}

/*
 * Announces the titles in the mask @chosen: an ISH for each that is a router's,
 * and one ESH for all the others. If @lladdr is NULL, an ISH goes to all end
 * systems and an ESH to all routers.
 */
static void send_titles(struct clnp_port *port,
			const struct clnp_titles *titles, unsigned int chosen,
			u16 holding_time, const u8 *lladdr)
{
	u8 addresses[sizeof(titles->nets)], *end = addresses;
	unsigned int count = 0, i;

	BUILD_BUG_ON(CLNP_TITLES_MAX > ESIS_ADDRESSES_MAX);
	for (i = 0; i < titles->count; i++) {
		if (chosen & titles->of_router & BIT(i)) {
			send_hello(port, ESIS_ISH, titles->nets[i], 1,
				   holding_time,
				   lladdr ?: clnp_all_end_systems);
		} else if (chosen & BIT(i)) {
			end = clnp_put_address(end, titles->nets[i]);
			count++;
		}
	}
	if (!count)
		return;
	/*
	 * Another vendor's router may not expect an ESH from a router. So a
	 * router's ESH always goes to the end systems' group. A tunnel has no
	 * groups, so there it is not sent.
	 */
	if (titles->of_router && clnp_is_tunnel(port->dev))
		return;
	if (titles->of_router)
		lladdr = clnp_all_end_systems;
	send_hello(port, ESIS_ESH, addresses, count, holding_time,
		   lladdr ?: clnp_all_routers);
}

void esis_greet(const struct clnp_context *ctx)
{
	struct clnp_titles titles;

	clnp_titles(ctx, ctx->link, &titles);
	send_titles(ctx->port, &titles, ALL_TITLES, HOLDING_TIME, ctx->sender);
}

void esis_confirm(const struct clnp_context *ctx, const u8 *address)
{
	u8 net[CLNP_ADDRESS_SIZE];
	struct clnp_titles titles;
	bool as_router;

	clnp_put_address(net, address);
	net[net[0]] = 0;
	clnp_titles(ctx, ctx->link, &titles);
	as_router = titles.of_router &&
		    clnp_same_system_id(net, titles.nets[0]);
	send_hello(ctx->port, as_router ? ESIS_ISH : ESIS_ESH, net, 1,
		   HOLDING_TIME, ctx->sender);
}

static bool names_as_router(const struct clnp_titles *titles, unsigned int i)
{
	return titles->of_router & BIT(i);
}

/* The titles of @old that @new lacks, or has in the other role. */
static unsigned int titles_gone(const struct clnp_titles *old,
				const struct clnp_titles *new)
{
	unsigned int gone = ALL_TITLES, i, j;

	for (i = 0; i < old->count; i++)
		for (j = 0; j < new->count; j++)
			if (clnp_same_address(old->nets[i], new->nets[j]) &&
			    names_as_router(old, i) == names_as_router(new, j))
				gone &= ~BIT(i);
	return gone;
}

/*
 * A hash of the link's addresses and of how often its carrier has come up. When
 * it changes, the neighbours may have forgotten us, or be different ones.
 */
static u32 attachment_of(const struct net_device *dev)
{
	u32 hash = atomic_read(&dev->carrier_up_count);

	/* A tunnel keeps the addresses of its two ends in these. */
	hash = jhash(dev->dev_addr, dev->addr_len, hash);
	return jhash(dev->broadcast, dev->addr_len, hash);
}

static bool can_speak(const struct net_device *dev)
{
	return netif_running(dev) && netif_carrier_ok(dev) &&
	       netif_oper_up(dev);
}

/*
 * We may know no neighbour yet, and a neighbour answers a hello only if it does
 * not know the sender. It may remember us from before a crash, so we first tell
 * it to forget us.
 */
static void introduce(struct clnp_port *port)
{
	send_titles(port, &port->announced, ALL_TITLES, GOODBYE, NULL);
	send_titles(port, &port->announced, ALL_TITLES, HOLDING_TIME, NULL);
}

static void set_retry(struct clnp_port *port, unsigned long delay)
{
	port->retry_delay = delay;
	port->hello_due = jiffies + (delay ?: ESIS_HELLO_INTERVAL);
}

/*
 * Tells the neighbours if our titles or the link's attachment have changed.
 * Returns whether it sent hellos for @titles.
 */
static bool announce(struct clnp_port *port, const struct clnp_titles *titles)
{
	u32 attachment = attachment_of(port->dev);
	struct clnp_titles *old = &port->announced;
	bool moved = attachment != port->attachment, first = !old->count;

	if (!moved && !memcmp(old, titles, sizeof(*old)))
		return false;
	if (can_speak(port->dev))
		send_titles(port, old, titles_gone(old, titles), GOODBYE, NULL);
	port->announced = *titles;
	if (!titles->count)
		return false;
	port->attachment = attachment;
	/*
	 * A switch may take a while to forward on a link that has just come up.
	 * A tunnel of any kind cannot tell its state, and may not have its
	 * route yet. On such links we repeat the hellos until someone answers,
	 * or until LAST_RETRY.
	 */
	if (moved ||
	    (first && READ_ONCE(port->dev->operstate) == IF_OPER_UNKNOWN)) {
		WRITE_ONCE(port->greeted, false);
		set_retry(port, ESIS_FIRST_RETRY);
	}
	if (moved || first)
		introduce(port);
	else
		send_titles(port, titles, ALL_TITLES, HOLDING_TIME, NULL);
	return true;
}

void esis_begin(struct clnp_port *port, bool link_is_new)
{
	port->attachment = link_is_new ? 0 : attachment_of(port->dev);
	port->last_greeting = jiffies - HZ;
	set_retry(port, 0);
}

bool esis_review(struct clnp_port *port)
{
	struct clnp_titles titles = {};
	struct clnp_context ctx;
	bool sent;

	clnp_packet_begin();
	if (can_speak(port->dev) && clnp_context_init(&ctx, port))
		clnp_titles(&ctx, ctx.link, &titles);
	sent = announce(port, &titles);
	clnp_packet_end();
	return sent;
}

void esis_tick(struct clnp_port *port)
{
	unsigned long delay = port->retry_delay;
	bool retry = delay && !READ_ONCE(port->greeted);

	set_retry(port, retry && delay < LAST_RETRY ? 2 * delay : 0);
	/* Not every change of a link is announced, so look for one first. */
	if (esis_review(port))
		return;
	clnp_packet_begin();
	if (retry)
		introduce(port);
	else if (!delay)
		send_titles(port, &port->announced, ALL_TITLES, HOLDING_TIME,
			    NULL);
	clnp_packet_end();
}

void esis_leave(struct clnp_port *port)
{
	const struct clnp_titles none = {};

	clnp_packet_begin();
	announce(port, &none);
	clnp_packet_end();
}
