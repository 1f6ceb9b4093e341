/* SPDX-License-Identifier: GPL-2.0 */
/* Relaying a PDU for another system, within the domain that it came from. */
#ifndef _XECHO_CLNP_FORWARD_H
#define _XECHO_CLNP_FORWARD_H

#include "clnp/table/context.h"

/* Consumes @skb. */
void clnp_forward(const struct clnp_context *ctx, struct sk_buff *skb,
		  struct clnp_pdu *pdu);

#endif /* _XECHO_CLNP_FORWARD_H */
