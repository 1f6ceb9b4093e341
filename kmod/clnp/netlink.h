/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family; uapi/xecho_clnp.yaml is its specification. */
#ifndef _XECHO_CLNP_NETLINK_H
#define _XECHO_CLNP_NETLINK_H

#include <net/genetlink.h>

#include "client.h"

extern struct genl_family clnp_nl_family;

static inline int clnp_nl_put_address(struct sk_buff *msg, int type,
				      const u8 *address)
{
	return nla_put(msg, type, address[0], address + 1);
}

/* netlink.c */
int clnp_nl_init(void);
void clnp_nl_exit(void);

/* nl_send.c */
int clnp_nl_send(struct sk_buff *msg, struct genl_info *info);

/* nl_answer.c: passes @pdu, which is in @skb and holds @quoted, to a socket. */
int clnp_nl_answer(const struct clnp_context *ctx,
		   const struct clnp_request *request,
		   const struct sk_buff *skb, const struct clnp_pdu *pdu,
		   const struct clnp_pdu *quoted);

#endif /* _XECHO_CLNP_NETLINK_H */
