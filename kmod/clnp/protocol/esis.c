// SPDX-License-Identifier: GPL-2.0
#include "clnp/protocol/esis.h"
#include "clnp/send/hello.h"
#include "clnp/table/address.h"
#include "clnp/table/neighbor.h"

/* In seconds. */
#define REDIRECT_HOLDING_TIME 120

/* A source that the policy refuses hears nothing that its PDU called for. */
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

/* Whether the source of @pdu brought it itself, and is not known to be a router. */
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
		/* Without its NET, a router would pass for the destination. */
		router[0] = hop->route->via_len;
		if (!router[0])
			return;
		memcpy(router + 1, hop->route->via, XECHO_NSAP_MAX);
		if (!clnp_same_system(router, clnp_destination(pdu)))
			redirect.router = router;
	}
	if (!pdu->offset && !clnp_is_tunnel(ctx->link->dev) &&
	    !clnp_sender_is(ctx, hop) && came_from_host(ctx, pdu) &&
	    may_tell_source(ctx, pdu))
		esis_send(ctx->port, &redirect, ctx->sender);
}

/*
 * A newcomer should not have to wait for our next hello. A host leaves another host
 * to the link's router, if there is one, so that a large network stays quiet.
 */
static bool needs_greeting(const struct clnp_context *ctx, bool is_router)
{
	/* A hello to us alone is itself a greeting. On a tunnel they all look so. */
	if (!ctx->to_group && !clnp_is_tunnel(ctx->link->dev))
		return false;
	return is_router || clnp_is_router(ctx) ||
	       !clnp_port_has_router(ctx->port);
}

static void take_hello(const struct clnp_context *ctx,
		       const struct esis_pdu *hello)
{
	bool from_router = hello->type == ESIS_ISH, news = false;
	enum xecho_clnp_role role;
	const u8 *address = hello->addresses;
	struct xecho_prefix key;
	unsigned int i;

	role = from_router ? XECHO_CLNP_ROLE_INTERMEDIATE_SYSTEM :
			     XECHO_CLNP_ROLE_END_SYSTEM;
	for (i = 0; i < hello->count; i++) {
		/* Ours come back when two links share a segment. */
		if (address[0] > 1 && clnp_owner(ctx, address) != CLNP_LOCAL) {
			clnp_key(&key, address);
			news |= clnp_neighbor_learn(ctx->port, &key, role,
						    ctx->sender,
						    hello->holding_time);
		}
		address += clnp_address_size(address);
	}
	clnp_count(ctx->stack, XECHO_CLNP_STAT_HELLOS_RECEIVED);

	if (news && needs_greeting(ctx, from_router) &&
	    clnp_within_rate(ctx, ctx->domain->esis_limiter, &key))
		esis_greet(ctx);
}

/* Only a host follows one, and only from its next hop to that destination. */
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
		take_hello(ctx, &pdu);
	consume_skb(skb);
}
