/* SPDX-License-Identifier: GPL-2.0 */
/* A line to and from its netlink attributes. */
#ifndef _XECHO_NL_LINE_H
#define _XECHO_NL_LINE_H

#include <net/netlink.h>

#include "line.h"

extern const struct nla_policy xecho_nl_line_policy[XECHO_A_LINE_MAX + 1];
int xecho_nl_parse_line(struct xecho_line *line, struct nlattr *nest,
			bool deleting, struct netlink_ext_ack *extack);
int xecho_nl_put_line(struct sk_buff *skb, int type,
		      const struct xecho_line *line);

#endif /* _XECHO_NL_LINE_H */
