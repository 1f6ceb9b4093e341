// SPDX-License-Identifier: GPL-2.0
#include "clnp/send/output.h"
#include "clnp/send/report.h"
#include "clnp/table/address.h"
#include "clnp/table/route.h"
#include "clnp/wire/compose.h"

static bool may_report(const struct clnp_context *ctx,
		       const struct clnp_pdu *pdu)
{
	struct xecho_request req;

	/*
	 * Every end system gets a PDU that is sent to the group, so none may
	 * report it.
	 */
	return pdu->flags & CLNP_WANTS_REPORT && clnp_type(pdu) != CLNP_ER &&
	       ctx->port && !ctx->to_group &&
	       !clnp_admit_policy(&req, ctx, clnp_source(pdu)) &&
	       clnp_within_rate(ctx, ctx->domain->report_limiter, &req.source);
}

static bool build(const struct clnp_context *ctx, struct sk_buff *skb,
		  const struct clnp_pdu *pdu, struct clnp_fault fault,
		  struct clnp_hop *hop)
{
	unsigned int quoted = clnp_quote_len(pdu);
	u8 title[CLNP_ADDRESS_SIZE];
	struct clnp_pdu report;
	const u8 *way_back;

	if (!clnp_title(ctx, ctx->link, title) ||
	    !clnp_compose_report(skb->data, pdu, fault, title, quoted))
		return false;
	skb_put(skb, skb->data[CLNP_HEADER_LEN]);
	skb_put_data(skb, pdu->header, quoted);
	if (!clnp_parse(&report, skb->data, skb->len))
		return false;
	way_back = clnp_option(&report, CLNP_SOURCE_ROUTE);
	return way_back ? !clnp_route(ctx, clnp_source(pdu), way_back, hop) :
			  !clnp_route_back(ctx, clnp_source(pdu), hop);
}

/*
 * A report is never segmented, and only its originator may shorten it (RFC 994,
 * 6.10.3). So we cut it to fit the link here.
 */
static int send(struct clnp_stack *stack, struct sk_buff *skb,
		const struct clnp_hop *hop)
{
	unsigned int mtu = clnp_mtu(hop->link);

	if (skb->len > mtu && skb->data[CLNP_HEADER_LEN] < mtu) {
		skb_trim(skb, mtu);
		clnp_patch16(skb->data, CLNP_SEGMENT_LEN, mtu);
	}
	return clnp_output(stack, skb, hop, mtu);
}

void clnp_report(const struct clnp_context *ctx, const struct clnp_pdu *pdu,
		 struct clnp_fault fault)
{
	struct clnp_hop hop;
	struct sk_buff *skb;

	clnp_count(ctx->stack, XECHO_CLNP_STAT_DISCARDED);
	if (!may_report(ctx, pdu))
		return;
	skb = clnp_frame_alloc(ctx->stack, ctx->link->dev,
			       CLNP_HEADER_MAX + CLNP_QUOTE_MAX);
	if (!skb)
		return;
	if (!build(ctx, skb, pdu, fault, &hop))
		kfree_skb(skb);
	else if (!send(ctx->stack, skb, &hop))
		clnp_count(ctx->stack, XECHO_CLNP_STAT_REPORTS_SENT);
}
