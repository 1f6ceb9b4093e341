// SPDX-License-Identifier: GPL-2.0
/* The echo reply leaves in the request's skb. */
#include <linux/random.h>

#include "clnp/protocol/echo.h"
#include "clnp/send/output.h"
#include "clnp/table/route.h"
#include "clnp/wire/compose.h"

bool clnp_quotes_own_data(const struct clnp_pdu *pdu)
{
	struct clnp_pdu quoted;

	return clnp_parse(&quoted, pdu->header + pdu->header_len,
			  pdu->len - pdu->header_len) &&
	       clnp_type(&quoted) == CLNP_DT &&
	       clnp_same_address(clnp_source(&quoted), clnp_destination(pdu));
}

static u8 reply_lifetime(const struct clnp_pdu *request)
{
	const u8 *data = request->header + request->header_len;

	if (clnp_type(request) == CLNP_ERQ &&
	    clnp_begins_with_model(data, request->len - request->header_len))
		return data[CLNP_LIFETIME];
	return XECHO_CLNP_DEFAULT_LIFETIME;
}

void clnp_put_reply_header(u8 *header, struct clnp_pdu *request)
{
	if (!(request->flags & CLNP_MAY_SEGMENT))
		request->id = get_random_u16();
	clnp_compose_reply(header, request, reply_lifetime(request));
}

static int make_headroom(struct sk_buff *skb, unsigned int headroom)
{
	int lack = headroom - skb_headroom(skb);

	/*
	 * If the buffer has room at its tail, moving the request there costs
	 * far less than a new buffer.
	 */
	if (lack > 0 && !skb_cloned(skb) && lack <= skb_tailroom(skb)) {
		memmove(skb->data + lack, skb->data, skb->len);
		skb_reserve(skb, lack);
		return 0;
	}
	return skb_cow(skb, headroom);
}

static enum xecho_verdict verdict_of(int err)
{
	switch (err) {
	case 0:
		return XECHO_VERDICT_ANSWERED;
	case -ENOMEM:
		return XECHO_VERDICT_NO_MEMORY;
	case -EMSGSIZE:
		return XECHO_VERDICT_TOO_BIG;
	case -ENOBUFS:
		return XECHO_VERDICT_OUTPUT_DROPPED;
	default:
		return XECHO_VERDICT_NO_ROUTE;
	}
}

/* Finds the hop, unless the request is this host's own, and adds the header. */
static int turn_around(const struct clnp_context *ctx, struct sk_buff *skb,
		       struct clnp_pdu *request, struct clnp_hop *hop)
{
	unsigned int header_len = clnp_reply_header_len(request);
	unsigned int headroom = header_len;
	int err;

	if (header_len + request->len > CLNP_PDU_MAX)
		return -EMSGSIZE;
	if (likely(ctx->port)) {
		err = clnp_route_back(ctx, clnp_source(request), hop);
		if (err)
			return err;
		headroom += clnp_headroom(hop->link->dev);
	}
	if (make_headroom(skb, headroom))
		return -ENOMEM;
	request->header = skb->data;
	clnp_put_reply_header(__skb_push(skb, header_len), request);
	clnp_frame_recycle(skb);
	return 0;
}

enum xecho_verdict clnp_reply(const struct clnp_context *ctx,
			      struct sk_buff *skb, struct clnp_pdu *pdu)
{
	bool came_as_802_3 = skb->protocol == htons(ETH_P_802_2);
	struct clnp_hop hop;
	int err = turn_around(ctx, skb, pdu, &hop);

	if (unlikely(err))
		kfree_skb(skb);
	else if (likely(ctx->port))
		err = clnp_output(ctx->stack, skb, &hop,
				  came_as_802_3 ?
					  clnp_mtu_after_802_3(hop.link) :
					  clnp_mtu(hop.link));
	return verdict_of(err);
}
