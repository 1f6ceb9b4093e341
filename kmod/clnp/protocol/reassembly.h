/* SPDX-License-Identifier: GPL-2.0 */
/* Putting the segments of a PDU together, in bounded memory and time. */
#ifndef _XECHO_CLNP_REASSEMBLY_H
#define _XECHO_CLNP_REASSEMBLY_H

#include "clnp/table/context.h"

/* Consumes @skb, a sound segment. Returns the whole PDU once there is one. */
struct sk_buff *clnp_reassemble(const struct clnp_context *ctx,
				struct sk_buff *skb,
				const struct clnp_pdu *pdu);

void clnp_reassembly_init(struct clnp_domain *domain);
/*
 * Frees the unfinished PDUs. The caller ensures that no more segments arrive.
 * Sleeps.
 */
void clnp_reassembly_stop(struct clnp_domain *domain);

#endif /* _XECHO_CLNP_REASSEMBLY_H */
