// SPDX-License-Identifier: GPL-2.0
#include "clnp/protocol/answer.h"
#include "clnp/protocol/echo.h"
#include "clnp/protocol/esis.h"
#include "clnp/protocol/forward.h"
#include "clnp/protocol/reassembly.h"
#include "clnp/receive/input.h"
#include "clnp/send/report.h"
#include "clnp/table/address.h"

/* Frees @skb if it fails. */
static bool parse(const struct clnp_context *ctx, struct sk_buff *skb,
		  struct clnp_pdu *pdu)
{
	enum xecho_clnp_stat why = XECHO_CLNP_STAT_NO_MEMORY;

	if (unlikely(!pskb_may_pull(skb, min_t(u32, skb->len, CLNP_PULL))))
		goto drop;
	if (unlikely(!clnp_parse(pdu, skb->data, skb->len))) {
		why = XECHO_CLNP_STAT_MALFORMED;
		goto drop;
	}
	if (unlikely(pskb_trim(skb, pdu->len)))
		goto drop;
	pdu->header = skb->data;
	return true;

drop:
	clnp_count(ctx->stack, why);
	kfree_skb(skb);
	return false;
}

/* Returns the whole PDU, and updates @pdu; or NULL while there is none. */
static noinline struct sk_buff *reassemble(const struct clnp_context *ctx,
					   struct sk_buff *skb,
					   struct clnp_pdu *pdu)
{
	skb = clnp_reassemble(ctx, skb, pdu);
	return skb && parse(ctx, skb, pdu) ? skb : NULL;
}

static void take_request(const struct clnp_context *ctx, struct sk_buff *skb,
			 struct clnp_pdu *pdu)
{
	struct xecho_request req;
	enum xecho_verdict verdict;

	/* Before reassembly, so that a refused source holds no memory. */
	verdict = clnp_admit_policy(&req, ctx, clnp_source(pdu));
	if (verdict) {
		if (!pdu->offset)
			xecho_account(&req, verdict);
		kfree_skb(skb);
		return;
	}
	if (unlikely(clnp_is_segment(pdu))) {
		skb = reassemble(ctx, skb, pdu);
		if (!skb)
			return;
	}
	if (clnp_type(pdu) == CLNP_DT && clnp_quotes_own_data(pdu)) {
		clnp_client_answer(ctx, skb, pdu);
		return;
	}
	verdict = xecho_admit_rate(&req);
	if (verdict)
		kfree_skb(skb);
	else
		verdict = clnp_reply(ctx, skb, pdu);
	xecho_account(&req, verdict);
	/*
	 * The reply to this host's own request is delivered here. A reply is
	 * never answered, so the recursion goes no deeper.
	 */
	if (unlikely(!ctx->port) && !verdict)
		clnp_input(ctx, skb);
}

static void take_answer(const struct clnp_context *ctx, struct sk_buff *skb,
			struct clnp_pdu *pdu)
{
	if (clnp_is_segment(pdu)) {
		/*
		 * Answers do not pass the policy. So that not just anyone can
		 * fill the reassembly memory, a segment is taken only from a
		 * system that we have sent a request to.
		 */
		if (!clnp_client_awaits(ctx, clnp_source(pdu))) {
			clnp_count(ctx->stack,
				   XECHO_CLNP_STAT_ANSWERS_UNCLAIMED);
			kfree_skb(skb);
			return;
		}
		skb = reassemble(ctx, skb, pdu);
		if (!skb)
			return;
	}
	clnp_client_answer(ctx, skb, pdu);
}

static void deliver(const struct clnp_context *ctx, struct sk_buff *skb,
		    struct clnp_pdu *pdu)
{
	const u8 *route = clnp_option(pdu, CLNP_SOURCE_ROUTE);

	if (unlikely(ctx->to_group) && !pdu->offset)
		esis_respond(ctx, pdu);
	/* Routers are free to ignore a partial route. */
	if (clnp_route_is_complete(route) && clnp_route_next(route))
		clnp_discard(ctx, skb, pdu,
			     clnp_fault_at(CLNP_ROUTE_UNFINISHED,
					   pdu->option_at[CLNP_SOURCE_ROUTE]));
	else if (clnp_is_request(ctx, pdu))
		take_request(ctx, skb, pdu);
	else if (clnp_is_answer(ctx, pdu))
		take_answer(ctx, skb, pdu);
	else
		clnp_discard(ctx, skb, pdu,
			     clnp_fault_at(CLNP_UNKNOWN_DESTINATION,
					   CLNP_FIXED_SIZE));
}

/* Counts a request to one of our NETs that does not get as far as the policy. */
static noinline void account_lost(const struct clnp_context *ctx,
				  const struct clnp_pdu *pdu,
				  enum clnp_owner owner)
{
	enum xecho_verdict verdict;
	struct xecho_request req;

	if (owner == CLNP_REMOTE || !clnp_is_request(ctx, pdu) || pdu->offset)
		return;
	if (owner == CLNP_LOCAL_ELSEWHERE)
		verdict = XECHO_VERDICT_OTHER_DOMAIN;
	else if (pdu->fault.reason == CLNP_BAD_CHECKSUM)
		verdict = XECHO_VERDICT_BAD_CHECKSUM;
	else if (pdu->fault.reason == CLNP_INCOMPLETE)
		verdict = XECHO_VERDICT_TRUNCATED;
	else
		return;
	verdict = clnp_admit_policy(&req, ctx, clnp_source(pdu)) ?: verdict;
	req.rule = NULL;
	xecho_account(&req, verdict);
}

void clnp_input(const struct clnp_context *ctx, struct sk_buff *skb)
{
	enum clnp_owner owner;
	struct clnp_pdu pdu;

	if (!parse(ctx, skb, &pdu))
		return;
	owner = clnp_owner(ctx, clnp_destination(&pdu));
	if (likely(owner == CLNP_LOCAL && !pdu.fault.reason)) {
		deliver(ctx, skb, &pdu);
		return;
	}
	account_lost(ctx, &pdu, owner);
	if (pdu.fault.reason)
		clnp_discard(ctx, skb, &pdu, pdu.fault);
	else if (ctx->to_group) /* a query for some other end system */
		consume_skb(skb);
	else if (clnp_is_router(ctx))
		clnp_forward(ctx, skb, &pdu);
	else
		clnp_discard(ctx, skb, &pdu,
			     clnp_fault_at(CLNP_UNKNOWN_DESTINATION,
					   CLNP_FIXED_SIZE));
}
