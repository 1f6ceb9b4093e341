// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "xechoctl/draft.h"

struct table *draft_new(void)
{
	struct table *draft = table_new(DRAFT_MAX_LINES,
					sizeof(struct drafted));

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

/* Whether @line matches all that the deletion @less gives. */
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
	for (int type = 1; type <= XECHO_A_LINE_MAX; type++)
		if (line_values(less) & 1U << type)
			memset(line_member(line, type), 0,
			       line_fields[type].size);
	line->has &= ~line_values(less);
	return line_values(line);
}

static void set_numbers(struct drafted *held, const struct line *line,
			unsigned int number)
{
	if (!held->number.first)
		held->number.first = number;
	if (line->has & HAS(ACCEPT))
		held->number.accept = number;
	if (line->value.kinds & KINDS_PROBE)
		held->number.probe = number;
	if (line->value.kinds & XECHO_KIND_CLNP || line->has & HAS(CLNP))
		held->number.clnp = number;
}

int draft_edit(struct table *draft, const struct line *line,
	       unsigned int number, struct error *err)
{
	struct drafted *held = table_find(draft, &line->key, sizeof(line->key));

	if (line->deleting) {
		if (!held || !says(&held->line, line))
			return error_set(err, "the policy has no such line");
		if (!take_back(&held->line, line))
			table_remove(draft, held);
		return 0;
	}
	if (held) {
		merge(&held->line, line);
	} else if (table_count(draft) == DRAFT_MAX_LINES) {
		return error_set(err, "the most lines in a policy is %d",
				 DRAFT_MAX_LINES);
	} else {
		held = table_add(draft, &line->key, sizeof(line->key));
		if (!held)
			return error_set(err, "out of memory");
		held->line = *line;
	}
	set_numbers(held, line, number);
	return 0;
}

const struct drafted *draft_find(const struct table *draft,
				 const struct line_key *key)
{
	return table_find(draft, key, sizeof(*key));
}

unsigned int draft_protocols(const struct table *draft)
{
	unsigned int protocols = 0;

	for (const struct drafted *d = table_oldest(draft); d;
	     d = table_newer(d))
		protocols |= line_switches_on(&d->line);
	return protocols;
}
