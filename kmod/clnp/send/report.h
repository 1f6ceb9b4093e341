/* SPDX-License-Identifier: GPL-2.0 */
/* Error reports about the PDUs that this host discards. */
#ifndef _XECHO_CLNP_REPORT_H
#define _XECHO_CLNP_REPORT_H

#include "clnp/table/context.h"

/* A report quotes the header and this much data, as RFC 1561 asks. */
#define CLNP_QUOTED_DATA 8
#define CLNP_QUOTE_MAX (CLNP_HEADER_MAX + CLNP_QUOTED_DATA)

/* How many octets a report quotes, starting at @pdu->header. */
static inline unsigned int clnp_quote_len(const struct clnp_pdu *pdu)
{
	return min_t(u32, pdu->len, pdu->header_len + CLNP_QUOTED_DATA);
}

/* Counts a discard, and tells the source if it asked and may be told. */
void clnp_report(const struct clnp_context *ctx, const struct clnp_pdu *pdu,
		 struct clnp_fault fault);

/* The same, and frees the PDU's @skb. */
static inline void clnp_discard(const struct clnp_context *ctx,
				struct sk_buff *skb, const struct clnp_pdu *pdu,
				struct clnp_fault fault)
{
	clnp_report(ctx, pdu, fault);
	kfree_skb(skb);
}

#endif /* _XECHO_CLNP_REPORT_H */
