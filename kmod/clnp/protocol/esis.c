// SPDX-License-Identifier: GPL-2.0
#include "clnp/protocol/esis.h"
#include "clnp/send/frame.h"
#include "clnp/send/hello.h"
#include "clnp/table/address.h"
#include "clnp/table/neighbor.h"

/* In seconds. */
#define REDIRECT_HOLDING_TIME 120

/*
 * A redirect or a hello that a PDU causes goes only to a source that the policy
 * allows, and only within the rate limit.
 */
static bool may_tell_source(const struct clnp_context *ctx,
			    const struct clnp_pdu *pdu)
{
	struct xecho_request req;

	return !clnp_admit_policy(&req, ctx, clnp_source(pdu)) &&
	       clnp_within_rate(ctx, ctx->domain->esis_limiter, &req.source);
}

void esis_respond(const struct clnp_context *ctx, const struct clnp_pdu *pdu)
{
	if (may_tell_source(ctx, pdu))
		esis_confirm(ctx, clnp_destination(pdu));
}

/*
 * Whether @pdu came straight from its source, and that source is not known to
 * be a router.
 */
static bool came_from_host(const struct clnp_context *ctx,
			   const struct clnp_pdu *pdu)
{
	struct xecho_prefix key;
	struct clnp_hop source;

	clnp_key(&key, clnp_source(pdu));
	return clnp_adjacent(ctx, &key, ctx->link, &source) &&
	       clnp_sender_is(ctx, &source) &&
	       (!source.neighbor ||
		source.neighbor->role == XECHO_CLNP_ROLE_END_SYSTEM);
}

void esis_redirect(const struct clnp_context *ctx, const struct clnp_pdu *pdu,
		   const struct clnp_hop *hop)
{
	struct esis_pdu redirect = {
		.type = ESIS_RD,
		.holding_time = REDIRECT_HOLDING_TIME,
		.addresses = clnp_destination(pdu),
		.count = 1,
		.lladdr = hop->lladdr,
		.cause = pdu,
	};
	u8 router[CLNP_ADDRESS_SIZE];

	if (hop->route) {
		/*
		 * A redirect with no NET says that the next hop is the
		 * destination itself. So none is sent if the route lacks the
		 * router's NET.
		 */
		router[0] = hop->route->via_len;
		if (!router[0])
			return;
		memcpy(router + 1, hop->route->via, XECHO_NSAP_MAX);
		if (!clnp_same_system(router, clnp_destination(pdu)))
			redirect.router = router;
	}
	/*
	 * A host applies a redirect to every selector of its destination, so
	 * none is sent if our routes treat those selectors differently.
	 */
	if (!pdu->offset && !clnp_is_tunnel(ctx->link->dev) &&
	    !clnp_sender_is(ctx, hop) &&
	    !clnp_routes_by_selector(ctx, clnp_destination(pdu)) &&
	    came_from_host(ctx, pdu) && may_tell_source(ctx, pdu))
		esis_send(ctx->port, &redirect, ctx->sender);
}

/*
 * A greeting is a hello in answer to a new neighbour's, so that the neighbour
 * need not wait for our periodic one. One greeting a second on each link
 * bypasses the rate limiter, so that a neighbour on thousands of links is
 * greeted on all.
 */
static void greet(const struct clnp_context *ctx,
		  const struct xecho_prefix *key)
{
	struct clnp_port *port = ctx->port;

	if (jiffies - READ_ONCE(port->last_greeting) < HZ &&
	    !clnp_within_rate(ctx, ctx->domain->esis_limiter, key))
		return;
	WRITE_ONCE(port->last_greeting, jiffies);
	esis_greet(ctx);
}

/*
 * A greeting must not be greeted in turn. We recognise one by its destination:
 * our own MAC address or, for a router's ESH, the end systems' group. On a
 * tunnel it looks like any hello, but the exchange ends as soon as each side
 * knows the other.
 */
static bool wants_greeting(const struct clnp_context *ctx,
			   const struct sk_buff *skb,
			   const struct esis_pdu *hello)
{
	if (clnp_is_tunnel(ctx->link->dev))
		return true;
	return ctx->to_group &&
	       (hello->type == ESIS_ISH ||
		!ether_addr_equal_unaligned(eth_hdr(skb)->h_dest,
					    clnp_all_end_systems));
}

static void take_hello(const struct clnp_context *ctx,
		       const struct sk_buff *skb, const struct esis_pdu *hello)
{
	bool from_router = hello->type == ESIS_ISH, news = false;
	enum xecho_clnp_role role;
	const u8 *address = hello->addresses;
	struct xecho_prefix key;
	unsigned int i;

	role = from_router ? XECHO_CLNP_ROLE_INTERMEDIATE_SYSTEM :
			     XECHO_CLNP_ROLE_END_SYSTEM;
	for (i = 0; i < hello->count; i++) {
		/*
		 * If two of our links share a segment, we hear our own hellos.
		 * So our own NETs are skipped.
		 */
		if (address[0] > 1 && clnp_owner(ctx, address) != CLNP_LOCAL) {
			clnp_key(&key, address);
			news |= clnp_neighbor_learn(ctx->port, &key, role,
						    ctx->sender,
						    hello->holding_time);
		}
		address += clnp_address_size(address);
	}
	clnp_count(ctx->stack, XECHO_CLNP_STAT_HELLOS_RECEIVED);

	if (!ctx->to_group && hello->holding_time)
		WRITE_ONCE(ctx->port->greeted, true);
	if (news && wants_greeting(ctx, skb, hello))
		greet(ctx, &key);
}

/*
 * Only a host follows a redirect, and only if it comes from the host's current
 * next hop to that destination.
 */
static void take_redirect(const struct clnp_context *ctx,
			  const struct esis_pdu *redirect)
{
	u8 lladdr[ETH_ALEN] __aligned(2);
	struct xecho_prefix key;
	struct clnp_hop hop;

	memcpy(lladdr, redirect->lladdr, ETH_ALEN);
	if (clnp_is_router(ctx) || ctx->to_group ||
	    clnp_is_tunnel(ctx->link->dev) || redirect->addresses[0] < 2 ||
	    !is_valid_ether_addr(lladdr) ||
	    clnp_route(ctx, redirect->addresses, NULL, &hop) ||
	    !clnp_sender_is(ctx, &hop))
		return;
	clnp_key(&key, redirect->addresses);
	clnp_neighbor_learn(ctx->port, &key, XECHO_CLNP_ROLE_REDIRECT, lladdr,
			    redirect->holding_time);
	clnp_count(ctx->stack, XECHO_CLNP_STAT_REDIRECTS_TAKEN);
}

void esis_input(const struct clnp_context *ctx, struct sk_buff *skb)
{
	unsigned int len = min_t(u32, skb->len, ESIS_PDU_MAX);
	struct esis_pdu pdu;

	if (!pskb_may_pull(skb, len) || !esis_parse(&pdu, skb->data, len)) {
		clnp_count(ctx->stack, XECHO_CLNP_STAT_MALFORMED);
		kfree_skb(skb);
		return;
	}
	if (pdu.type == ESIS_RD)
		take_redirect(ctx, &pdu);
	else
		take_hello(ctx, skb, &pdu);
	consume_skb(skb);
}
