/* SPDX-License-Identifier: GPL-2.0 */
/* ES-IS: a host is an end system, and with forwarding on an intermediate one. */
#ifndef _XECHO_CLNP_ESIS_H
#define _XECHO_CLNP_ESIS_H

#include "clnp/table/route.h"

/* Consumes @skb. */
void esis_input(const struct clnp_context *ctx, struct sk_buff *skb);
/* The configuration response to @pdu, which came for us through a group. */
void esis_respond(const struct clnp_context *ctx, const struct clnp_pdu *pdu);
/* Tells the source of @pdu of @hop, on the link that the PDU came from. */
void esis_redirect(const struct clnp_context *ctx, const struct clnp_pdu *pdu,
		   const struct clnp_hop *hop);

#endif /* _XECHO_CLNP_ESIS_H */
