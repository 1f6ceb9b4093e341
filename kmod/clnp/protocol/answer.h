/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding the socket that an answer is for. An answer is an echo reply or an
 * error report.
 */
#ifndef _XECHO_CLNP_ANSWER_H
#define _XECHO_CLNP_ANSWER_H

#include "clnp/table/context.h"

/* Whether a request that is remembered went to @system, in this domain. */
bool clnp_client_awaits(const struct clnp_context *ctx, const u8 *system);
/* Consumes @skb, a whole reply or error report for this host. */
void clnp_client_answer(const struct clnp_context *ctx, struct sk_buff *skb,
			const struct clnp_pdu *pdu);

#endif /* _XECHO_CLNP_ANSWER_H */
