// SPDX-License-Identifier: GPL-2.0
#include "clnp/protocol/echo.h"
#include "clnp/receive/direct.h"
#include "clnp/receive/flow.h"
#include "clnp/send/frame.h"
#include "clnp/table/address.h"
#include "clnp/table/net.h"
#include "clnp/table/route.h"
#include "clnp/wire/compose.h"

/* Whether the stack would take @pdu straight to the policy, and then reply. */
static bool is_plain_request(const struct clnp_context *ctx,
			     const struct clnp_pdu *pdu)
{
	return !pdu->fault.reason && !clnp_is_segment(pdu) &&
	       !pdu->option_at[CLNP_SOURCE_ROUTE] &&
	       clnp_is_request(ctx, pdu) &&
	       clnp_owner(ctx, clnp_destination(pdu)) == CLNP_LOCAL &&
	       !(clnp_type(pdu) == CLNP_DT && clnp_quotes_own_data(pdu));
}

/* Returns false unless the reply leaves in one piece on the request's link. */
static bool turn_around(const struct clnp_context *ctx, struct clnp_pdu *pdu,
			struct clnp_direct *direct, unsigned int headroom,
			struct clnp_hop *hop)
{
	unsigned int header_len = clnp_reply_header_len(pdu);
	unsigned int len = header_len + pdu->len, mtu;

	/*
	 * We do not know the request's framing here, so a short one is assumed
	 * to have come as 802.3. If that makes the reply too long, the stack
	 * decides.
	 */
	mtu = pdu->len <= CLNP_802_3_MTU ? clnp_mtu_after_802_3(ctx->link) :
					   clnp_mtu(ctx->link);
	if (header_len > headroom || len > mtu ||
	    clnp_route_back(ctx, clnp_source(pdu), hop) ||
	    hop->link != ctx->link)
		return false;
	direct->pdu -= header_len;
	direct->len = len;
	memcpy(direct->lladdr, hop->lladdr, ETH_ALEN);
	clnp_put_reply_header(direct->pdu, pdu);
	return true;
}

static inline enum xecho_verdict admit(struct xecho_request *req,
				       const struct xecho_state *state,
				       const struct xecho_link *link,
				       const u8 *source)
{
	enum xecho_verdict verdict = clnp_admit_on(req, state, link, source);

	req->path = XECHO_PATH_XDP;
	return verdict ?: xecho_admit_rate(req);
}

static inline enum xdp_action conclude(struct clnp_stack *stack,
				       const struct xecho_request *req,
				       enum xecho_verdict verdict)
{
	xecho_account(req, verdict);
	clnp_count(stack, XECHO_CLNP_STAT_RECEIVED);
	if (verdict)
		return XDP_DROP;
	clnp_count(stack, XECHO_CLNP_STAT_SENT);
	return XDP_TX;
}

/*
 * Answers a request that matches no cached flow. If @flow is not NULL, the
 * request may then be cached there.
 */
static noinline enum xdp_action
answer_anew(struct clnp_stack *stack, const struct net_device *dev,
	    struct clnp_direct *direct, unsigned int headroom,
	    struct clnp_flow *flow, const struct clnp_flow_basis *basis)
{
	struct clnp_port *port = xa_load(&stack->ports, dev->ifindex);
	enum xecho_verdict verdict;
	struct xecho_request req;
	struct clnp_context ctx;
	struct clnp_pdu pdu;
	struct clnp_hop hop;

	if (!port || port->dev != dev || !clnp_context_init(&ctx, port) ||
	    !clnp_parse(&pdu, direct->pdu, direct->len) ||
	    !is_plain_request(&ctx, &pdu))
		return XDP_PASS;
	memcpy(ctx.sender, direct->lladdr, ETH_ALEN);

	verdict = admit(&req, ctx.state, ctx.link, clnp_source(&pdu));
	if (!verdict && !turn_around(&ctx, &pdu, direct, headroom, &hop)) {
		xecho_refund_rate(&req, verdict);
		return XDP_PASS;
	}
	if (!verdict && flow)
		clnp_flow_remember(flow, basis, &ctx, &pdu, direct->pdu, &hop);
	return conclude(stack, &req, verdict);
}

enum xdp_action xecho_clnp_answer(const struct net_device *dev,
				  struct clnp_direct *direct,
				  unsigned int headroom)
{
	struct clnp_stack *stack =
		rcu_dereference(clnp_net(dev_net(dev))->stack);
	const struct xecho_state *state = stack ? xecho_net_state(stack->xn) :
						  NULL;
	struct clnp_flow *flow = clnp_flow_slot(direct, dev->ifindex);
	struct clnp_flow_basis basis;
	enum xecho_verdict verdict;
	struct xecho_request req;

	if (!state)
		return XDP_PASS;
	basis = clnp_flow_basis(stack, state, dev->ifindex);
	if (!flow || headroom < CLNP_FLOW_HEADER_SIZE ||
	    !clnp_flow_has(flow, &basis, direct))
		return answer_anew(stack, dev, direct, headroom, flow, &basis);

	verdict = admit(&req, state, basis.link, direct->pdu + flow->source_at);
	if (!verdict)
		clnp_flow_reply(flow, direct);
	return conclude(stack, &req, verdict);
}
EXPORT_SYMBOL_GPL(xecho_clnp_answer);
