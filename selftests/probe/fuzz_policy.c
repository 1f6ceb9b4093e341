// SPDX-License-Identifier: GPL-2.0
/* The compiled policy's lookups, held against a walk over every line. */
#include <assert.h>

#include "core/policy.h"

#define MAX_LINES 48

int LLVMFuzzerTestOneInput(const u8 *data, size_t len);

struct address {
	u8 bytes[XECHO_PREFIX_BYTES];
	unsigned int bits;
};

struct model {
	struct xecho_line line;
	struct address prefix;
};

struct input {
	const u8 *data;
	size_t len;
};

static u8 next(struct input *in)
{
	if (!in->len)
		return 0;
	in->len--;
	return *in->data++;
}

/* Few bits are set, so that prefixes often nest. */
static struct address make_address(struct input *in, u8 family, bool whole)
{
	static const unsigned int most[] = { 0, 32, 128, 160 };
	struct address address = { .bits = most[family] };

	if (!whole)
		address.bits = next(in) % (address.bits + 1);
	else if (family == XECHO_AF_NSAP)
		address.bits = (1 + next(in) % XECHO_NSAP_MAX) * 8;
	for (int i = 0; i < 2; i++) {
		unsigned int bit = next(in);

		if (bit < address.bits)
			address.bytes[bit / 8] |= 0x80 >> bit % 8;
	}
	return address;
}

static void make_name(struct input *in, char name[IFNAMSIZ])
{
	unsigned int choice = next(in);
	size_t len = choice % 4 == 3 ? IFNAMSIZ - 1 : choice % 4;

	memset(name, 0, IFNAMSIZ);
	for (size_t i = 0; i < len; i++)
		name[i] = choice >> (2 + i % 6) & 1 ? '\xe9' : 'a';
}

static void make_line(struct input *in, struct model *model)
{
	struct xecho_line *line = &model->line;
	u8 choice = next(in);

	memset(model, 0, sizeof(*model));
	make_name(in, line->dev);
	line->wildcard = choice & 1 || !line->dev[0];
	line->parts = 1 + next(in) % 15;
	if (choice & 6) {
		line->type = XECHO_LINE_TYPE_ALLOW;
		line->family = choice >> 3 & 3;
		model->prefix = make_address(in, line->family, false);
		xecho_prefix_set(&line->node.prefix, model->prefix.bytes,
				 model->prefix.bits);
	} else {
		line->type = XECHO_LINE_TYPE_LINK;
		line->value.link.settings.on = next(in) & line->parts;
	}
}

static int by_key(const void *a, const void *b)
{
	return xecho_line_cmp(a, b);
}

/* How specifically @line names the link; negative if it does not. */
static int name_rank(const struct xecho_line *line, const char *name)
{
	size_t len = strlen(line->dev);

	if (!line->wildcard)
		return strcmp(line->dev, name) != 0 ? -1 : IFNAMSIZ;
	return strncmp(line->dev, name, len) != 0 ? -1 : (int)len;
}

static bool covers(const struct address *prefix, const struct address *address)
{
	if (prefix->bits > address->bits)
		return false;
	for (unsigned int i = 0; i < prefix->bits; i++)
		if ((prefix->bytes[i / 8] ^ address->bytes[i / 8]) &
		    0x80 >> i % 8)
			return false;
	return true;
}

static void check_rule(struct input *in, const struct xecho_policy *policy,
		       const struct model *models, const char *name)
{
	u8 family = 1 + next(in) % 3, kind = 1 << next(in) % 4;
	struct address source = make_address(in, family, true);
	const struct xecho_line *wanted = NULL;
	struct xecho_prefix key;
	int best = -1;

	for (u32 i = 0; i < policy->line_count; i++) {
		const struct xecho_line *line = &models[i].line;
		int rank = name_rank(line, name);

		if (line->type != XECHO_LINE_TYPE_ALLOW || rank < 0 ||
		    !(line->parts & kind) ||
		    (line->family && line->family != family) ||
		    !covers(&models[i].prefix, &source))
			continue;
		rank = rank * 256 + (int)models[i].prefix.bits + !!line->family;
		if (rank > best) {
			best = rank;
			wanted = &policy->lines[i];
		}
	}
	xecho_prefix_set(&key, source.bytes, source.bits);
	assert(wanted == xecho_scope_rule(xecho_policy_scope(policy, name),
					  family, &key, kind));
}

static void check_setting(const struct xecho_policy *policy, const char *name,
			  u8 setting)
{
	const struct xecho_scope *scope = xecho_policy_scope(policy, name);
	const struct xecho_line *wanted = NULL;
	u8 on = XECHO_ACCEPT | XECHO_BY_NAME;
	int best = -1;

	for (u32 i = 0; i < policy->line_count; i++) {
		const struct xecho_line *line = &policy->lines[i];

		if (line->type == XECHO_LINE_TYPE_LINK &&
		    line->parts & setting && name_rank(line, name) > best) {
			best = name_rank(line, name);
			wanted = line;
			on = line->value.link.settings.on;
		}
	}
	assert(wanted == xecho_scope_setter(scope, setting));
	assert((on & setting) == (scope->settings.on & setting));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t len)
{
	static struct model models[MAX_LINES];
	struct input in = { data, len };
	u32 made = next(&in) % MAX_LINES, count = 0;
	struct xecho_policy *policy;
	char name[IFNAMSIZ];
	int err;

	for (u32 i = 0; i < made; i++)
		make_line(&in, &models[i]);
	qsort(models, made, sizeof(*models), by_key);
	for (u32 i = 0; i < made; i++)
		if (!count || by_key(&models[count - 1], &models[i]))
			models[count++] = models[i];

	policy = xecho_policy_alloc(count);
	assert(policy);
	for (u32 i = 0; i < count; i++)
		policy->lines[i] = models[i].line;
	err = xecho_policy_compile(policy);
	assert(!err);
	while (in.len) {
		make_name(&in, name);
		check_setting(policy, name, 1 << next(&in) % 4);
		check_rule(&in, policy, models, name);
	}
	xecho_policy_put(policy);
	return 0;
}
