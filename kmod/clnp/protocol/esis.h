/* SPDX-License-Identifier: GPL-2.0 */
/*
 * ES-IS (ISO 9542), by which neighbours find each other. We are an end system
 * (a host), or with forwarding on an intermediate system (a router).
 */
#ifndef _XECHO_CLNP_ESIS_H
#define _XECHO_CLNP_ESIS_H

#include "clnp/table/route.h"

/* Consumes @skb. */
void esis_input(const struct clnp_context *ctx, struct sk_buff *skb);
/*
 * A host with no route sends its PDU to the group of all end systems. If that
 * @pdu is for us, this tells the sender where we are with a hello, which ES-IS
 * calls a configuration response.
 */
void esis_respond(const struct clnp_context *ctx, const struct clnp_pdu *pdu);
/*
 * @pdu was forwarded to @hop on the link that it came in on. This tells its
 * source to use @hop directly, if a redirect is permitted.
 */
void esis_redirect(const struct clnp_context *ctx, const struct clnp_pdu *pdu,
		   const struct clnp_hop *hop);

#endif /* _XECHO_CLNP_ESIS_H */
