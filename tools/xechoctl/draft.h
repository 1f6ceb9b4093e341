/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A draft is a policy held in this process. Lines are merged, replaced and
 * deleted in it as the kernel would do.
 */
#ifndef XECHOCTL_DRAFT_H
#define XECHOCTL_DRAFT_H

#include "lib/table.h"
#include "xechoctl/line.h"

/* The module's XECHO_MAX_LINES. */
#define DRAFT_MAX_LINES 262144

/*
 * A line of a draft, which may be merged from several lines of a file. The line
 * numbers tell a warning where to point. @first is the first line with this
 * key. The others are the last line to give "accept", a PROBE kind, and the
 * clnp kind or setting. All are 0 for a line that came from the kernel.
 */
struct drafted {
	struct line line;
	struct {
		unsigned int first, accept, probe, clnp;
	} number;
};

/*
 * Returns an empty draft: a table of struct drafted, in the order in which they
 * were added. Free it with table_free().
 */
struct table *draft_new(void);
/* Adds or deletes @line. Returns 0, or -1 with the reason in @err. */
int draft_edit(struct table *draft, const struct line *line,
	       unsigned int number, struct error *err);
/* The line with this key, or NULL. */
const struct drafted *draft_find(const struct table *draft,
				 const struct line_key *key);
/* The protocols that it switches on, as line_switches_on() gives them. */
unsigned int draft_protocols(const struct table *draft);

#endif
