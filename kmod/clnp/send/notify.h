/* SPDX-License-Identifier: GPL-2.0 */
/* A reply or an error report, as a netlink message. */
#ifndef _XECHO_CLNP_NOTIFY_H
#define _XECHO_CLNP_NOTIFY_H

#include "clnp/table/client.h"
#include "clnp/table/context.h"

static inline int clnp_nl_put_address(struct sk_buff *msg, int type,
				      const u8 *address)
{
	return nla_put(msg, type, address[0], address + 1);
}

/* Passes @pdu, which is in @skb and holds @quoted, to a socket. */
int clnp_nl_answer(const struct clnp_context *ctx,
		   const struct clnp_request *request,
		   const struct sk_buff *skb, const struct clnp_pdu *pdu,
		   const struct clnp_pdu *quoted);

#endif /* _XECHO_CLNP_NOTIFY_H */
