/* SPDX-License-Identifier: GPL-2.0 */
/* The netlink operations on learned routes, which routing daemons set. */
#ifndef _XECHO_CLNP_NL_LEARNED_H
#define _XECHO_CLNP_NL_LEARNED_H

#include <net/genetlink.h>
#include <linux/xecho_clnp.h>

extern const struct nla_policy clnp_nl_learned_policy[XECHO_CLNP_A_TOTAL + 1];

int clnp_nl_learned_set(struct sk_buff *msg, struct genl_info *info);
int clnp_nl_learned_get(struct sk_buff *msg, struct netlink_callback *cb,
			const struct genl_family *family);

#endif /* _XECHO_CLNP_NL_LEARNED_H */
