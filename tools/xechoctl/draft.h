/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the kernel would make of a file's lines, for checking one without it:
 * whether each deletion finds its line, and whether they all fit.
 */
#ifndef XECHOCTL_DRAFT_H
#define XECHOCTL_DRAFT_H

#include "lib/table.h"
#include "line.h"

/* The module's XECHO_MAX_LINES. */
#define DRAFT_MAX_LINES 262144

/* Of struct line. Free it with table_free(). */
struct table *draft_new(void);
/* Adds or deletes @line. Returns 0, or -1 with the reason in @err. */
int draft_edit(struct table *draft, const struct line *line, struct error *err);

#endif
