/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of setting.h to and from netlink attributes. */
#ifndef _XECHO_NL_SETTING_H
#define _XECHO_NL_SETTING_H

#include <net/netlink.h>

#include "line.h"

/* @tb holds the attributes of a link line, which have passed their policy. */
int xecho_nl_parse_settings(struct xecho_line *line, struct nlattr **tb,
			    struct netlink_ext_ack *extack);
/* The settings that a link line gives, as XECHO_A_LINE_ attributes. */
int xecho_nl_put_line_settings(struct sk_buff *skb,
			       const struct xecho_line *line);
/* All the settings that are in force on a link, as XECHO_A_LINK_ attributes. */
int xecho_nl_put_link_settings(struct sk_buff *skb,
			       const struct xecho_settings *settings,
			       const char *label);

#endif /* _XECHO_NL_SETTING_H */
