/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The requests of one ping differ only in their identifier and data, and so do
 * its replies. We call them a flow. For XDP, each CPU caches the request header
 * and the reply header of the flows that it has answered. A request that
 * matches one needs no parsing and no route lookup. The policy and the rate
 * limiter still judge every request.
 */
#ifndef _XECHO_CLNP_FLOW_H
#define _XECHO_CLNP_FLOW_H

#include <linux/hash.h>

#include "clnp/protocol/echo.h"
#include "clnp/table/adjacent.h"
#include "clnp/table/learned.h"
#include "clnp/table/xdp.h"
#include "clnp/wire/compose.h"

/*
 * Reads the versions that a flow depends on. Call it before any lookup for the
 * flow, so that a change during the lookups invalidates it.
 */
static inline struct clnp_flow_basis
clnp_flow_basis(const struct clnp_stack *stack, const struct xecho_state *state,
		int ifindex)
{
	struct clnp_flow_basis basis = { .version =
						 xecho_state_version(state) };

	/* These pair with clnp_note_change(), and with a new table of learned routes. */
	basis.changes = atomic_read_acquire(&stack->changes) +
			smp_load_acquire(&stack->learned->seq);
	basis.link = xecho_link_find(state, ifindex);
	return basis;
}

/* The place of the flow that the request would belong to, or NULL if it has none. */
static inline struct clnp_flow *clnp_flow_slot(const struct clnp_direct *direct,
					       int ifindex)
{
	unsigned int end = clnp_skip_address(direct->pdu, CLNP_FIXED_SIZE,
					     direct->len);
	u64 system;

	end = end ? clnp_skip_address(direct->pdu, end, direct->len) : 0;
	if (!end || !direct->flows)
		return NULL;
	/* The octets before the source's selector, which hold its system ID. */
	system = get_unaligned_be64(direct->pdu + end - 1 - sizeof(system));
	return &direct->flows[hash_32(system + (system >> 32) + ifindex,
				      ilog2(CLNP_FLOWS))];
}

static inline u16 clnp_flow_id(const struct clnp_flow *flow, const u8 *request)
{
	return get_unaligned_be16(request + flow->id_at);
}

/* Whether the request is one of @flow. If so, its checksum is right too. */
static inline bool clnp_flow_has(struct clnp_flow *flow,
				 const struct clnp_flow_basis *basis,
				 const struct clnp_direct *direct)
{
	unsigned int header_len = flow->request[CLNP_HEADER_LEN];

	if (flow->basis.version != basis->version ||
	    flow->basis.changes != basis->changes ||
	    flow->basis.link != basis->link ||
	    !time_before(jiffies, flow->expires) || !flow->len ||
	    flow->len > direct->len ||
	    !ether_addr_equal_unaligned(flow->sender, direct->lladdr))
		return false;
	/*
	 * Put this request's identifier into the cached header, which also
	 * adjusts its checksum. The two headers must then be equal.
	 */
	clnp_patch16(flow->request, flow->id_at,
		     clnp_flow_id(flow, direct->pdu));
	return !memcmp(flow->request, direct->pdu, header_len) &&
	       !clnp_begins_with_model(direct->pdu + header_len,
				       flow->len - header_len);
}

/* Turns a request of @flow into its reply, whose header is as long as its own. */
static inline void clnp_flow_reply(const struct clnp_flow *flow,
				   struct clnp_direct *direct)
{
	unsigned int header_len = flow->reply[CLNP_HEADER_LEN];
	u16 id = clnp_flow_id(flow, direct->pdu);

	direct->pdu -= header_len;
	direct->len = header_len + flow->len;
	memcpy(direct->pdu, flow->reply, header_len);
	clnp_patch16(direct->pdu, flow->id_at, clnp_reply_id(id));
	memcpy(direct->lladdr, flow->next_hop, ETH_ALEN);
}

/* Remembers @request and @reply, which goes to @hop, if later requests can be like it. */
void clnp_flow_remember(struct clnp_flow *flow,
			const struct clnp_flow_basis *basis,
			const struct clnp_context *ctx,
			const struct clnp_pdu *request, const u8 *reply,
			const struct clnp_hop *hop);

#endif /* _XECHO_CLNP_FLOW_H */
