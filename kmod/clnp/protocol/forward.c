// SPDX-License-Identifier: GPL-2.0
#include "clnp/protocol/esis.h"
#include "clnp/protocol/forward.h"
#include "clnp/send/output.h"
#include "clnp/send/report.h"
#include "clnp/table/address.h"
#include "clnp/wire/compose.h"

/*
 * Each step changes the header in the skb, while @pdu describes a copy of it as
 * it arrived, which is what a report must quote.
 */

/* How often the rest of @route leaves this router and comes back to it. */
static unsigned int count_returns(const struct clnp_context *ctx,
				  const u8 *route)
{
	unsigned int at = clnp_route_cursor(route), returns = 0;
	bool was_here = false;

	for (; at < clnp_option_size(route);
	     at += clnp_address_size(route + at)) {
		bool here = clnp_owner(ctx, route + at) == CLNP_LOCAL;

		returns += here && !was_here;
		was_here = here;
	}
	return returns;
}

static struct clnp_fault follow_source_route(const struct clnp_context *ctx,
					     u8 *header,
					     const struct clnp_pdu *pdu,
					     struct clnp_hop *hop)
{
	unsigned int at = pdu->option_at[CLNP_SOURCE_ROUTE];
	const u8 *route = header + at, *next;
	bool listed = false;

	while ((next = clnp_route_next(route)) &&
	       clnp_owner(ctx, next) == CLNP_LOCAL) {
		clnp_advance_route(header, at);
		listed = true;
	}
	/*
	 * A complete route must list this router. Any route may come back here
	 * once, which is useful as a test. More returns would let a sender
	 * multiply a flood (RFC 5095).
	 */
	if ((!listed && clnp_route_is_complete(route)) ||
	    count_returns(ctx, route) > 1)
		return clnp_fault_at(CLNP_ROUTE_NOT_ACCEPTABLE, at);
	if (!clnp_route(ctx, clnp_destination(pdu), route, hop))
		return clnp_fault(CLNP_NO_FAULT);
	if (next)
		return clnp_fault_at(CLNP_ROUTE_UNKNOWN_ADDRESS, next - header);
	if (clnp_route_is_complete(route))
		return clnp_fault_at(CLNP_ROUTE_NOT_ACCEPTABLE, at);
	return clnp_fault_at(CLNP_UNREACHABLE, CLNP_FIXED_SIZE);
}

static struct clnp_fault choose_hop(const struct clnp_context *ctx, u8 *header,
				    const struct clnp_pdu *pdu,
				    struct clnp_hop *hop)
{
	if (pdu->option_at[CLNP_SOURCE_ROUTE])
		return follow_source_route(ctx, header, pdu, hop);
	if (clnp_route(ctx, clnp_destination(pdu), NULL, hop))
		return clnp_fault_at(CLNP_UNREACHABLE, CLNP_FIXED_SIZE);
	return clnp_fault(CLNP_NO_FAULT);
}

/*
 * Records our NET on the link of arrival. Our error reports come from the same
 * NET, so a recorded route agrees with a trace.
 */
static struct clnp_fault record_route(const struct clnp_context *ctx,
				      u8 *header, unsigned int at)
{
	u8 title[CLNP_ADDRESS_SIZE];

	if (clnp_title(ctx, ctx->link, title))
		clnp_record_route(header, at, title);
	else if (clnp_route_is_complete(header + at))
		return clnp_fault_at(CLNP_UNSUPPORTED_RECORD_ROUTE, at);
	return clnp_fault(CLNP_NO_FAULT);
}

static struct clnp_fault prepare(const struct clnp_context *ctx, u8 *header,
				 const struct clnp_pdu *pdu,
				 struct clnp_hop *hop)
{
	unsigned int record_at = pdu->option_at[CLNP_RECORD_ROUTE];
	struct clnp_fault fault;

	if (header[CLNP_LIFETIME] <= 1)
		return clnp_fault_at(CLNP_EXPIRED, CLNP_LIFETIME);
	fault = choose_hop(ctx, header, pdu, hop);
	if (fault.reason)
		return fault;
	if (!clnp_can_send(header, clnp_mtu(hop->link)))
		return clnp_fault_at(CLNP_NEEDS_SEGMENTING, CLNP_FLAGS);
	clnp_patch(header, CLNP_LIFETIME, header[CLNP_LIFETIME] - 1);
	return record_at ? record_route(ctx, header, record_at) : fault;
}

void clnp_forward(const struct clnp_context *ctx, struct sk_buff *skb,
		  struct clnp_pdu *pdu)
{
	u8 arrived[CLNP_QUOTE_MAX];
	struct clnp_fault fault;
	struct clnp_hop hop;

	pdu->header = memcpy(arrived, pdu->header, clnp_quote_len(pdu));
	if (skb_cow(skb, 0)) {
		clnp_count(ctx->stack, XECHO_CLNP_STAT_NO_MEMORY);
		fault = clnp_fault(CLNP_CONGESTION);
	} else {
		fault = prepare(ctx, skb->data, pdu, &hop);
	}
	if (fault.reason) {
		clnp_discard(ctx, skb, pdu, fault);
		return;
	}
	clnp_frame_recycle(skb);
	if (clnp_output(ctx->stack, skb, &hop, clnp_mtu(hop.link))) {
		clnp_report(ctx, pdu, clnp_fault(CLNP_CONGESTION));
		return;
	}
	clnp_count(ctx->stack, XECHO_CLNP_STAT_FORWARDED);
	if (hop.link == ctx->link && !pdu->option_at[CLNP_SOURCE_ROUTE])
		esis_redirect(ctx, pdu, &hop);
}
