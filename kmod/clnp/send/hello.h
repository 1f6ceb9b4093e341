/* SPDX-License-Identifier: GPL-2.0 */
/* Sending the PDUs of ES-IS, and deciding when a link needs a hello. */
#ifndef _XECHO_CLNP_HELLO_H
#define _XECHO_CLNP_HELLO_H

#include "clnp/table/context.h"
#include "clnp/wire/esis_pdu.h"

#define ESIS_HELLO_INTERVAL (60 * HZ)

/* Needs RCU with BH off. */
void esis_send(struct clnp_port *port, const struct esis_pdu *pdu,
	       const u8 *lladdr);

/* These two answer the sender of the context's PDU. */

/* With the link's hellos. */
void esis_greet(const struct clnp_context *ctx);
/* With a hello for @address, which is one of ours. */
void esis_confirm(const struct clnp_context *ctx, const u8 *address);

/* The rest need the stack's mutex. */

/* Sends hellos if the link, or what they should say, has changed. Needs RTNL. */
void esis_review(struct clnp_port *port);
/* Sends the periodic hellos. */
void esis_repeat(struct clnp_port *port);
/* Tells the neighbours to forget us. */
void esis_leave(struct clnp_port *port);

#endif /* _XECHO_CLNP_HELLO_H */
