/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family; uapi/xecho.yaml is its specification. */
#ifndef _XECHO_NETLINK_H
#define _XECHO_NETLINK_H

#include <net/genetlink.h>

extern struct genl_family xecho_nl_family;

/* The length of an NLA_NUL_STRING, or 0 if there is a NUL within it. */
static inline size_t xecho_nl_text_len(const struct nlattr *attr)
{
	size_t len = strlen(nla_data(attr));

	return len + 1 == nla_len(attr) ? len : 0;
}

struct sk_buff *xecho_nl_reply_new(struct genl_info *info);
int xecho_nl_reply_send(struct sk_buff *reply, struct genl_info *info, int err);

#endif /* _XECHO_NETLINK_H */
