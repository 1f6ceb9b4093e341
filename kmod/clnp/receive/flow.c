// SPDX-License-Identifier: GPL-2.0
#include "clnp/receive/flow.h"

/*
 * The kernel may announce a change of a link's carrier up to a second late, so
 * a flow is trusted no longer than that.
 */
#define FLOW_LIFETIME HZ

void clnp_flow_remember(struct clnp_flow *flow,
			const struct clnp_flow_basis *basis,
			const struct clnp_context *ctx,
			const struct clnp_pdu *request, const u8 *reply,
			const struct clnp_hop *hop)
{
	unsigned int header_len = request->header_len;

	/*
	 * Only an ERQ with a segmentation part and no model header is cached.
	 * The reply to any other request depends on its data, or has a random
	 * identifier.
	 */
	if (clnp_type(request) != CLNP_ERQ ||
	    !(request->flags & CLNP_MAY_SEGMENT) ||
	    clnp_begins_with_model(request->header + header_len,
				   request->len - header_len))
		return;
	if (header_len > sizeof(flow->request) ||
	    reply[CLNP_HEADER_LEN] != header_len || basis->link != ctx->link)
		return;
	flow->basis = *basis;
	flow->expires = jiffies + FLOW_LIFETIME;
	if (hop->neighbor &&
	    time_before(READ_ONCE(hop->neighbor->expires), flow->expires))
		flow->expires = READ_ONCE(hop->neighbor->expires);
	flow->len = request->len;
	flow->source_at = request->source_at;
	flow->id_at = request->options_at - CLNP_PART_SIZE + CLNP_PART_ID;
	memcpy(flow->sender, ctx->sender, ETH_ALEN);
	memcpy(flow->next_hop, hop->lladdr, ETH_ALEN);
	memcpy(flow->request, request->header, header_len);
	memcpy(flow->reply, reply, header_len);
}
