/* SPDX-License-Identifier: GPL-2.0 */
/* Sending an echo request for a netlink socket. */
#ifndef _XECHO_CLNP_REQUEST_H
#define _XECHO_CLNP_REQUEST_H

#include <net/genetlink.h>

int clnp_nl_send(struct sk_buff *msg, struct genl_info *info);

#endif /* _XECHO_CLNP_REQUEST_H */
