// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "lib/netlink.h"
#include "xechoctl/line.h"

static void put_field(struct nlmsghdr *msg, int type, const void *member)
{
	const struct nsap *octets = member;

	switch (line_fields[type].form) {
	case FIELD_FLAG:
		mnl_attr_put(msg, type, 0, "");
		break;
	case FIELD_U8:
		mnl_attr_put_u8(msg, type, *(const uint32_t *)member);
		break;
	case FIELD_U32:
		mnl_attr_put_u32(msg, type, *(const uint32_t *)member);
		break;
	case FIELD_TEXT:
		mnl_attr_put_strz(msg, type, member);
		break;
	case FIELD_OCTETS:
		mnl_attr_put(msg, type, octets->len, octets->bytes);
		break;
	}
}

void line_put(struct nlmsghdr *msg, const struct line *line)
{
	struct nlattr *nest = mnl_attr_nest_start(msg, XECHO_A_LINE);

	for (int type = 1; type <= XECHO_A_LINE_MAX; type++)
		if (line->has & 1U << type)
			put_field(msg, type, line_member(line, type));
	mnl_attr_nest_end(msg, nest);
}

static bool get_field(const struct nlattr *attr, const struct line_field *field,
		      void *member)
{
	size_t len = mnl_attr_get_payload_len(attr);
	struct nsap *octets = member;

	switch (field->form) {
	case FIELD_FLAG:
		*(uint32_t *)member = true;
		return true;
	case FIELD_TEXT:
		if (len > field->size || !netlink_string(attr))
			return false;
		strcpy(member, netlink_string(attr));
		return true;
	case FIELD_OCTETS:
		if (len > sizeof(octets->bytes))
			return false;
		octets->len = len;
		memcpy(octets->bytes, mnl_attr_get_payload(attr), len);
		return true;
	default:
		*(uint32_t *)member = netlink_uint(attr);
		return true;
	}
}

bool line_get(const struct nlattr *nest, struct line *line)
{
	const struct nlattr *attr;

	memset(line, 0, sizeof(*line));
	if (!nest)
		return false;
	mnl_attr_for_each_nested(attr, nest) {
		unsigned int type = mnl_attr_get_type(attr);

		if (!type || type > XECHO_A_LINE_MAX ||
		    !get_field(attr, &line_fields[type],
			       line_member(line, type)))
			return false;
		line->has |= 1U << type;
	}
	return line->key.type >= XECHO_LINE_TYPE_PROBE &&
	       line->key.type <= XECHO_LINE_TYPE_CLNP_ROUTE &&
	       line->key.family <= XECHO_AF_NSAP &&
	       line->value.kinds < 2 * XECHO_KIND_CLNP;
}
