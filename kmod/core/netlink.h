/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family; uapi/xecho.yaml is its specification. */
#ifndef _XECHO_NETLINK_H
#define _XECHO_NETLINK_H

#include <net/genetlink.h>

#include "net.h"

extern struct genl_family xecho_nl_family;

/* The length of an NLA_NUL_STRING, or 0 if there is a NUL within it. */
static inline size_t xecho_nl_text_len(const struct nlattr *attr)
{
	size_t len = strlen(nla_data(attr));

	return len + 1 == nla_len(attr) ? len : 0;
}

/* netlink.c */
struct sk_buff *xecho_nl_reply_new(struct genl_info *info);
int xecho_nl_reply_send(struct sk_buff *reply, struct genl_info *info, int err);
int xecho_nl_init(void);
void xecho_nl_exit(void);

/* nl_line.c */
extern const struct nla_policy xecho_nl_line_policy[XECHO_A_LINE_MAX + 1];
int xecho_nl_parse_line(struct xecho_line *line, struct nlattr *nest,
			bool deleting, struct netlink_ext_ack *extack);
int xecho_nl_put_line(struct sk_buff *skb, int type,
		      const struct xecho_line *line);

/* nl_change.c */
int xecho_nl_line_change(struct sk_buff *skb, struct genl_info *info);
int xecho_nl_flush(struct sk_buff *skb, struct genl_info *info);
int xecho_nl_apply_begin(struct sk_buff *skb, struct genl_info *info);
int xecho_nl_apply_end(struct sk_buff *skb, struct genl_info *info);

/* nl_query.c */
int xecho_nl_status_get(struct sk_buff *skb, struct genl_info *info);
int xecho_nl_line_get_start(struct netlink_callback *cb);
int xecho_nl_line_get(struct sk_buff *skb, struct netlink_callback *cb);
int xecho_nl_line_get_done(struct netlink_callback *cb);
int xecho_nl_link_get(struct sk_buff *skb, struct netlink_callback *cb);

/* nl_check.c */
int xecho_nl_check(struct sk_buff *skb, struct genl_info *info);

#endif /* _XECHO_NETLINK_H */
