/* SPDX-License-Identifier: GPL-2.0 */
/* The netlink operations that change the policy. */
#ifndef _XECHO_NL_CHANGE_H
#define _XECHO_NL_CHANGE_H

#include <net/genetlink.h>

int xecho_nl_line_change(struct sk_buff *skb, struct genl_info *info);
int xecho_nl_flush(struct sk_buff *skb, struct genl_info *info);
int xecho_nl_apply_begin(struct sk_buff *skb, struct genl_info *info);
int xecho_nl_apply_end(struct sk_buff *skb, struct genl_info *info);

#endif /* _XECHO_NL_CHANGE_H */
