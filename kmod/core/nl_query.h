/* SPDX-License-Identifier: GPL-2.0 */
/* The netlink operations that read the policy and the counters. */
#ifndef _XECHO_NL_QUERY_H
#define _XECHO_NL_QUERY_H

#include <net/genetlink.h>

int xecho_nl_status_get(struct sk_buff *skb, struct genl_info *info);
int xecho_nl_line_get_start(struct netlink_callback *cb);
int xecho_nl_line_get(struct sk_buff *skb, struct netlink_callback *cb);
int xecho_nl_line_get_done(struct netlink_callback *cb);
int xecho_nl_link_get(struct sk_buff *skb, struct netlink_callback *cb);

#endif /* _XECHO_NL_QUERY_H */
