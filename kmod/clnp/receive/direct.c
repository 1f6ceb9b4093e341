// SPDX-License-Identifier: GPL-2.0
#include "clnp/protocol/echo.h"
#include "clnp/receive/direct.h"
#include "clnp/send/frame.h"
#include "clnp/table/address.h"
#include "clnp/table/net.h"
#include "clnp/table/route.h"
#include "clnp/wire/compose.h"

/* Returns false if CLNP does not run on @dev. */
static bool find_context(struct clnp_context *ctx, const struct net_device *dev)
{
	struct clnp_stack *stack;
	struct clnp_port *port;

	stack = rcu_dereference(clnp_net(dev_net(dev))->stack);
	port = stack ? xa_load(&stack->ports, dev->ifindex) : NULL;
	return port && port->dev == dev && clnp_context_init(ctx, port);
}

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
			struct clnp_direct *direct, unsigned int headroom)
{
	unsigned int header_len = clnp_reply_header_len(pdu);
	unsigned int len = header_len + pdu->len;
	struct clnp_hop hop;
	unsigned int mtu;

	/* A short request may have come in a jumbo frame; the stack can tell. */
	mtu = pdu->len <= CLNP_802_3_MTU ? clnp_mtu_after_802_3(ctx->link) :
					   clnp_mtu(ctx->link);
	if (header_len > headroom || len > mtu ||
	    clnp_route_back(ctx, clnp_source(pdu), &hop) ||
	    hop.link != ctx->link)
		return false;
	direct->pdu -= header_len;
	direct->len = len;
	memcpy(direct->lladdr, hop.lladdr, ETH_ALEN);
	clnp_put_reply_header(direct->pdu, pdu);
	clnp_count(ctx->stack, XECHO_CLNP_STAT_SENT);
	return true;
}

enum xdp_action xecho_clnp_answer(const struct net_device *dev,
				  struct clnp_direct *direct,
				  unsigned int headroom)
{
	enum xecho_verdict verdict;
	struct xecho_request req;
	struct clnp_context ctx;
	struct clnp_pdu pdu;

	if (!find_context(&ctx, dev) ||
	    !clnp_parse(&pdu, direct->pdu, direct->len) ||
	    !is_plain_request(&ctx, &pdu))
		return XDP_PASS;
	memcpy(ctx.sender, direct->lladdr, ETH_ALEN);

	verdict = clnp_admit_policy(&req, &ctx, clnp_source(&pdu));
	if (!verdict)
		verdict = xecho_admit_rate(&req);
	if (!verdict && !turn_around(&ctx, &pdu, direct, headroom)) {
		xecho_refund_rate(&req, verdict);
		return XDP_PASS;
	}
	req.path = XECHO_PATH_XDP;
	xecho_account(&req, verdict);
	clnp_count(ctx.stack, XECHO_CLNP_STAT_RECEIVED);
	return verdict ? XDP_DROP : XDP_TX;
}
EXPORT_SYMBOL_GPL(xecho_clnp_answer);
