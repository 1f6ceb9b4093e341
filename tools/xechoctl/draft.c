// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "draft.h"

struct table *draft_new(void)
{
	struct table *draft = table_new(DRAFT_MAX_LINES, sizeof(struct line));

	if (!draft)
		die("out of memory");
	return draft;
}

static void merge(struct line *line, const struct line *more)
{
	switch (more->key.type) {
	case XECHO_LINE_TYPE_ALLOW:
		line->value.kinds |= more->value.kinds;
		break;
	case XECHO_LINE_TYPE_LINK:
		line->has |= more->has;
		for (int type = 1; type <= XECHO_A_LINE_MAX; type++)
			if (more->has & 1U << type)
				memcpy(line_member(line, type),
				       line_member(more, type),
				       line_fields[type].size);
		break;
	default:
		*line = *more;
	}
}

static bool says(const struct line *line, const struct line *less)
{
	if (less->key.type == XECHO_LINE_TYPE_ALLOW)
		return !(less->value.kinds & ~line->value.kinds);
	if (less->has & ~line->has)
		return false;
	if (less->key.type != XECHO_LINE_TYPE_LINK && line_values(less) &&
	    less->has != line->has)
		return false;
	for (int type = 1; type <= XECHO_A_LINE_MAX; type++)
		if (less->has & 1U << type &&
		    memcmp(line_member(line, type), line_member(less, type),
			   line_fields[type].size))
			return false;
	return true;
}

/* Returns whether anything is left of @line. */
static bool take_back(struct line *line, const struct line *less)
{
	if (!line_values(less))
		return false;
	if (less->key.type == XECHO_LINE_TYPE_ALLOW) {
		line->value.kinds &= ~less->value.kinds;
		return line->value.kinds;
	}
	line->has &= ~line_values(less);
	return line_values(line);
}

int draft_edit(struct table *draft, const struct line *line, struct error *err)
{
	struct line *held = table_find(draft, &line->key, sizeof(line->key));

	if (line->deleting) {
		if (!held || !says(held, line))
			return error_set(err, "the policy has no such line");
		if (!take_back(held, line))
			table_remove(draft, held);
		return 0;
	}
	if (held) {
		merge(held, line);
		return 0;
	}
	if (table_count(draft) == DRAFT_MAX_LINES)
		return error_set(err, "the most lines in a policy is %d",
				 DRAFT_MAX_LINES);
	held = table_add(draft, &line->key, sizeof(line->key));
	if (!held)
		return error_set(err, "out of memory");
	*held = *line;
	return 0;
}
