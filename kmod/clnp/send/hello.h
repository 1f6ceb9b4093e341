/* SPDX-License-Identifier: GPL-2.0 */
/* Sending the PDUs of ES-IS. */
#ifndef _XECHO_CLNP_HELLO_H
#define _XECHO_CLNP_HELLO_H

#include "clnp/table/context.h"
#include "clnp/wire/esis_pdu.h"

#define ESIS_HELLO_INTERVAL (60 * HZ)

void esis_send(const struct clnp_context *ctx, const struct esis_pdu *pdu,
	       const u8 *lladdr);
void esis_send_hello(const struct clnp_context *ctx, const u8 *addresses,
		     unsigned int count, const u8 *lladdr);
void esis_send_titles(const struct clnp_context *ctx, const u8 *lladdr);
/* The periodic hello, from process context. */
void esis_announce(struct clnp_port *port);

#endif /* _XECHO_CLNP_HELLO_H */
