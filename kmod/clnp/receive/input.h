/* SPDX-License-Identifier: GPL-2.0 */
/* What becomes of a CLNP PDU. */
#ifndef _XECHO_CLNP_INPUT_H
#define _XECHO_CLNP_INPUT_H

#include "clnp/table/context.h"

/* Consumes @skb. */
void clnp_input(const struct clnp_context *ctx, struct sk_buff *skb);

#endif /* _XECHO_CLNP_INPUT_H */
