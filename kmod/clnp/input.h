/* SPDX-License-Identifier: GPL-2.0 */
/* What becomes of a CLNP PDU. Each of these consumes its skb. */
#ifndef _XECHO_CLNP_INPUT_H
#define _XECHO_CLNP_INPUT_H

#include "stack.h"

/* A PDU's header and the one that it may quote; that much is linear. */
#define CLNP_PULL (2 * CLNP_HEADER_MAX)

/* input.c */
void clnp_input(const struct clnp_context *ctx, struct sk_buff *skb);

/* forward.c */
void clnp_forward(const struct clnp_context *ctx, struct sk_buff *skb,
		  struct clnp_pdu *pdu);

/* echo.c; @pdu is a whole request that has been admitted. */
enum xecho_verdict clnp_reply(const struct clnp_context *ctx,
			      struct sk_buff *skb, struct clnp_pdu *pdu);

#endif /* _XECHO_CLNP_INPUT_H */
