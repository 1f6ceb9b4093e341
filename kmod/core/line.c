// SPDX-License-Identifier: GPL-2.0
#include <linux/string.h>

#include "line.h"

/*
 * Turns a link name or a pattern into a prefix. The prefix of an exact name
 * includes the final NUL, so that it does not cover longer names.
 */
void xecho_name_prefix(struct xecho_prefix *p, const char name[IFNAMSIZ],
		       bool wildcard)
{
	size_t len = strnlen(name, IFNAMSIZ - 1);

	xecho_prefix_set(p, (const u8 *)name, (len + !wildcard) * 8);
}

static int cmp_dev(const struct xecho_line *a, const struct xecho_line *b)
{
	return memcmp(a->dev, b->dev, IFNAMSIZ) ?: b->wildcard - a->wildcard;
}

/*
 * Orders lines by key. An allow line belongs to the table of its dev and
 * family, and a clnp line to the table of its type. In this order, each table
 * of a policy is one sorted run of lines.
 */
int xecho_line_cmp(const struct xecho_line *a, const struct xecho_line *b)
{
	int by_prefix = xecho_prefix_cmp(&a->node.prefix, &b->node.prefix);

	if (a->type != b->type)
		return a->type - b->type;
	if (a->type == XECHO_LINE_TYPE_ALLOW)
		return cmp_dev(a, b) ?: a->family - b->family ?: by_prefix;
	return by_prefix ?: cmp_dev(a, b);
}

/* @more has the same key as @line. */
void xecho_line_merge(struct xecho_line *line, const struct xecho_line *more)
{
	line->parts |= more->parts;
	if (line->type != XECHO_LINE_TYPE_LINK) {
		line->value = more->value;
		return;
	}
	xecho_settings_copy(&line->value.link.settings,
			    &more->value.link.settings, more->parts);
	if (more->parts & XECHO_DOMAIN)
		memcpy(line->value.link.domain, more->value.link.domain,
		       XECHO_LABEL_SIZE);
}

static bool says(const struct xecho_line *line, const struct xecho_line *less)
{
	if (less->parts & ~line->parts)
		return false;
	if (line->type != XECHO_LINE_TYPE_LINK)
		return !memcmp(line->value.bytes, less->value.bytes,
			       sizeof(line->value.bytes));
	if (!xecho_settings_equal(&line->value.link.settings,
				  &less->value.link.settings, less->parts))
		return false;
	return !(less->parts & XECHO_DOMAIN) ||
	       !strcmp(line->value.link.domain, less->value.link.domain);
}

/*
 * Removes the parts of @less, which has the same key, from @line; all of them
 * if @less gives none. Returns false, with @line unchanged, if @line does not
 * say what @less says.
 */
bool xecho_line_take_back(struct xecho_line *line,
			  const struct xecho_line *less)
{
	if (less->parts && !says(line, less))
		return false;
	line->parts &= less->parts ? ~less->parts : 0;
	if (line->type == XECHO_LINE_TYPE_LINK)
		line->value.link.settings.on &= line->parts;
	return true;
}
