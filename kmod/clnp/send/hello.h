/* SPDX-License-Identifier: GPL-2.0 */
/* Sending the PDUs of ES-IS, and deciding when a link needs a hello. */
#ifndef _XECHO_CLNP_HELLO_H
#define _XECHO_CLNP_HELLO_H

#include "clnp/table/context.h"
#include "clnp/wire/esis_pdu.h"

#define ESIS_HELLO_INTERVAL (60 * HZ)
#define ESIS_FIRST_RETRY (HZ / 4)

/* Needs RCU with BH off. */
void esis_send(struct clnp_port *port, const struct esis_pdu *pdu,
	       const u8 *lladdr);

/* These two send hellos to the system that sent the context's PDU. */

/* Sends the link's usual hellos. */
void esis_greet(const struct clnp_context *ctx);
/* Sends a hello for @address alone, which is one of ours. */
void esis_confirm(const struct clnp_context *ctx, const u8 *address);

/* The rest need the stack's mutex. */

/*
 * Sets up a new port. @link_is_new says that an event on the link caused it,
 * and not a change of policy. The link may then not pass frames yet, so the
 * first hellos are repeated.
 */
void esis_begin(struct clnp_port *port, bool link_is_new);
/*
 * Sends hellos if the link, or what they should say, has changed. Returns whether it
 * did, in which case @port->hello_due may be sooner than it was.
 */
bool esis_review(struct clnp_port *port);
/* Sends the hellos that are due at @port->hello_due, and moves that on. */
void esis_tick(struct clnp_port *port);
/* Tells the neighbours to forget us. */
void esis_leave(struct clnp_port *port);

#endif /* _XECHO_CLNP_HELLO_H */
