// SPDX-License-Identifier: GPL-2.0
#include <net/sock.h>

#include "clnp/protocol/answer.h"
#include "clnp/send/notify.h"

bool clnp_client_awaits(const struct clnp_context *ctx, const u8 *system)
{
	return clnp_awaited_has(&ctx->stack->clients->awaited, &ctx->domain->id,
				system);
}

/*
 * A request's number is its data unit identifier. A request that may not be
 * segmented has no such field, so its number is in a padding option.
 */
static struct clnp_request *find_request(struct clnp_clients *clients,
					 const struct clnp_pdu *quoted)
{
	const u8 *padding = clnp_option(quoted, CLNP_PADDING);

	if (quoted->flags & CLNP_MAY_SEGMENT)
		return xa_load(&clients->requests, quoted->id);
	if (!padding || padding[CLNP_OPTION_LEN] != sizeof(u16))
		return NULL;
	return xa_load(&clients->requests,
		       get_unaligned_be16(padding + CLNP_OPTION_VALUE));
}

static bool answers(const struct clnp_context *ctx, const struct clnp_pdu *pdu,
		    const struct clnp_pdu *quoted, struct clnp_request *request)
{
	const struct xecho_domain domain = { request->label, request->vrf };

	if (sock_flag(request->sk, SOCK_DEAD) ||
	    !xecho_same_domain(&domain, &ctx->domain->id) ||
	    clnp_type(quoted) != request->type ||
	    !clnp_same_address(clnp_destination(quoted),
			       request->destination) ||
	    !clnp_same_system(clnp_source(quoted), clnp_destination(pdu)))
		return false;
	if (clnp_type(pdu) != CLNP_ER)
		return (clnp_type(pdu) == CLNP_DT) ==
			       (request->type == CLNP_DT) &&
		       clnp_same_system(clnp_source(pdu), request->destination);

	/*
	 * A router reports each segment that it discards. Only the first report
	 * about a request's segments is passed on.
	 */
	if (clnp_is_segment(quoted) && READ_ONCE(request->reported))
		return false;
	WRITE_ONCE(request->reported, true);
	return true;
}

void clnp_client_answer(const struct clnp_context *ctx, struct sk_buff *skb,
			const struct clnp_pdu *pdu)
{
	struct clnp_request *request = NULL;
	struct clnp_pdu quoted;

	if (clnp_parse(&quoted, pdu->header + pdu->header_len,
		       pdu->len - pdu->header_len))
		request = find_request(ctx->stack->clients, &quoted);
	if (request && answers(ctx, pdu, &quoted, request) &&
	    !clnp_nl_answer(ctx, request, skb, pdu, &quoted)) {
		clnp_count(ctx->stack, XECHO_CLNP_STAT_ANSWERS_DELIVERED);
		consume_skb(skb);
	} else {
		clnp_count(ctx->stack, XECHO_CLNP_STAT_ANSWERS_UNCLAIMED);
		kfree_skb(skb);
	}
}
