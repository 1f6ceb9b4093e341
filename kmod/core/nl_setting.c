// SPDX-License-Identifier: GPL-2.0
#include <linux/ctype.h>

#include "netlink.h"
#include "nl_setting.h"
#include "refuse.h"

static int parse_domain(struct xecho_line *line, const struct nlattr *attr,
			struct netlink_ext_ack *extack)
{
	size_t i, len = xecho_nl_text_len(attr);
	const char *label = nla_data(attr);

	for (i = 0; i < len; i++)
		if (!isascii(label[i]) ||
		    !(isalnum(label[i]) || strchr("._-", label[i])))
			break;
	if (!len || i < len)
		return XECHO_REFUSE(
			extack, attr, EINVAL,
			"a domain is letters, digits, '.', '_' and '-'");
	memcpy(line->value.link.domain, label, len);
	return 0;
}

static int parse_setting(struct xecho_line *line, int index,
			 const struct nlattr *attr,
			 struct netlink_ext_ack *extack)
{
	const struct xecho_setting *row = &xecho_setting_table[index];
	u32 value;

	if (row->form == XECHO_FORM_LABEL)
		return parse_domain(line, attr, extack);
	value = row->form == XECHO_FORM_SWITCH ? nla_get_u8(attr) :
						 nla_get_u32(attr);
	/* The attribute's policy has checked the least value, but not the most. */
	if (row->form == XECHO_FORM_NUMBER && value > row->most) {
		NL_SET_BAD_ATTR(extack, attr);
		if (extack)
			extack->_msg = row->too_large;
		return -EINVAL;
	}
	xecho_setting_set(&line->value.link.settings, index, value);
	return 0;
}

int xecho_nl_parse_settings(struct xecho_line *line, struct nlattr **tb,
			    struct netlink_ext_ack *extack)
{
	int i;

	line->parts = 0;
	for (i = 0; i < XECHO_SETTING_COUNT; i++) {
		const struct nlattr *attr =
			tb[xecho_setting_table[i].line_attribute];

		if (!attr)
			continue;
		if (parse_setting(line, i, attr, extack))
			return -EINVAL;
		line->parts |= BIT(i);
	}
	return 0;
}

/* A number that no line gives is left out. */
static int put_setting(struct sk_buff *skb, int type, int index,
		       const struct xecho_settings *settings, const char *label)
{
	u32 value = xecho_setting_get(settings, index);

	switch (xecho_setting_table[index].form) {
	case XECHO_FORM_SWITCH:
		return nla_put_u8(skb, type, value);
	case XECHO_FORM_NUMBER:
		return value ? nla_put_u32(skb, type, value) : 0;
	default:
		return nla_put_string(skb, type, label);
	}
}

int xecho_nl_put_line_settings(struct sk_buff *skb,
			       const struct xecho_line *line)
{
	int i;

	for (i = 0; i < XECHO_SETTING_COUNT; i++)
		if (line->parts & BIT(i) &&
		    put_setting(skb, xecho_setting_table[i].line_attribute, i,
				&line->value.link.settings,
				line->value.link.domain))
			return -EMSGSIZE;
	return 0;
}

int xecho_nl_put_link_settings(struct sk_buff *skb,
			       const struct xecho_settings *settings,
			       const char *label)
{
	int i;

	for (i = 0; i < XECHO_SETTING_COUNT; i++)
		if (put_setting(skb, xecho_setting_table[i].link_attribute, i,
				settings, label))
			return -EMSGSIZE;
	return 0;
}
