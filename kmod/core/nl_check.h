/* SPDX-License-Identifier: GPL-2.0 */
/* The netlink operation that says whether a request would be answered, and why. */
#ifndef _XECHO_NL_CHECK_H
#define _XECHO_NL_CHECK_H

#include <net/genetlink.h>

int xecho_nl_check(struct sk_buff *skb, struct genl_info *info);

#endif /* _XECHO_NL_CHECK_H */
