/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family; uapi/xecho_clnp.yaml is its specification. */
#ifndef _XECHO_CLNP_NETLINK_H
#define _XECHO_CLNP_NETLINK_H

#include <net/genetlink.h>

extern struct genl_family clnp_nl_family;

int clnp_nl_init(void);
void clnp_nl_exit(void);

#endif /* _XECHO_CLNP_NETLINK_H */
