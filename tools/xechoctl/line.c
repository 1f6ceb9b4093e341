// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "xechoctl/line.h"

#define FIELD(attribute, how, member)                                 \
	[XECHO_A_LINE_##attribute] = { FIELD_##how,                   \
				       offsetof(struct line, member), \
				       sizeof((struct line){}.member) }
#define SWITCH_FIELD(name, member, ...) FIELD(name, U8, value.link.member),
#define NUMBER_FIELD(name, member, ...) FIELD(name, U32, value.link.member),
#define LABEL_FIELD(name, member, ...) FIELD(name, TEXT, value.link.member),

const struct line_field line_fields[XECHO_A_LINE_MAX + 1] = {
	FIELD(TYPE, U32, key.type),
	FIELD(FAMILY, U32, key.family),
	FIELD(PREFIX, OCTETS, key.prefix),
	FIELD(PREFIX_LEN, U32, key.prefix_len),
	FIELD(NET, OCTETS, key.net),
	FIELD(DEV, TEXT, key.dev),
	FIELD(ENABLED, U8, value.enabled),
	FIELD(RATE_TOTAL, U32, value.rate_total),
	FIELD(RATE_PER_SOURCE, U32, value.rate_per_source),
	FIELD(KINDS, U32, value.kinds),
	FIELD(REQUEST_SELECTOR, U8, value.request_selector),
	FIELD(REPLY_SELECTOR, U8, value.reply_selector),
	FIELD(VIA, OCTETS, value.via),
	FIELD(LLADDR, OCTETS, value.lladdr),
	FIELD(DISCARD, FLAG, value.discard),
	SETTINGS(SWITCH_FIELD, NUMBER_FIELD, LABEL_FIELD)
};

const char *const kind_keywords[] = {
	"name", "index", "address", "neighbor|neighbour", "clnp", NULL,
};

void *line_member(const struct line *line, int attribute)
{
	return (char *)line + line_fields[attribute].offset;
}

bool line_gives(const struct line *line, const struct setting *setting)
{
	return line->has & 1U << setting->line_attribute;
}

uint32_t line_values(const struct line *line)
{
	return line->has & ~(HAS(TYPE) | HAS(FAMILY) | HAS(PREFIX) |
			     HAS(PREFIX_LEN) | HAS(NET) | HAS(DEV));
}

bool line_equal(const struct line *a, const struct line *b)
{
	for (int type = 1; type <= XECHO_A_LINE_MAX; type++)
		if (memcmp(line_member(a, type), line_member(b, type),
			   line_fields[type].size) != 0)
			return false;
	return a->has == b->has;
}

const char *line_dev(const struct line *line)
{
	return line->has & HAS(DEV) ? line->key.dev : "*";
}

bool dev_is_pattern(const char *dev)
{
	return *dev && dev[strlen(dev) - 1] == '*';
}

bool line_takes_pattern(const struct line *line)
{
	return line->key.type == XECHO_LINE_TYPE_LINK ||
	       line->key.type == XECHO_LINE_TYPE_ALLOW;
}

unsigned int line_switches_on(const struct line *line)
{
	if (line->deleting)
		return 0;
	if (line->key.type == XECHO_LINE_TYPE_PROBE && line->value.enabled)
		return 1U << XECHO_PROTO_PROBE;
	return line->value.link.clnp ? 1U << XECHO_PROTO_CLNP : 0;
}
