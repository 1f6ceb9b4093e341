/* SPDX-License-Identifier: GPL-2.0 */
/* A policy in this process: what the kernel would make of some lines. */
#ifndef XECHOCTL_DRAFT_H
#define XECHOCTL_DRAFT_H

#include "lib/table.h"
#include "xechoctl/line.h"

/* The module's XECHO_MAX_LINES. */
#define DRAFT_MAX_LINES 262144

/*
 * A line after merging. The numbers tell a warning where in the file to point:
 * the first line with this key, and the last to give each part. They are 0 for
 * what came from the kernel.
 */
struct drafted {
	struct line line;
	struct {
		unsigned int first, accept, probe, clnp;
	} number;
};

/* Of struct drafted, in the order of their coming. Free it with table_free(). */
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
