/* SPDX-License-Identifier: GPL-2.0 */
/* A row of a table as a spreadsheet saves it (RFC 4180, with any separator). */
#ifndef XECHO_LIB_CELLS_H
#define XECHO_LIB_CELLS_H

#include "lib/config.h"

#define CELLS_MAX 64
#define CELLS_UNFINISHED 1

struct cells {
	int count; /* not counting empty cells at the end of the row */
	char *cell[CELLS_MAX]; /* those past the count are empty */
	char text[CONFIG_LINE_MAX + 2];
	/* The " # ..." in the input that ended an unquoted last cell, or NULL. */
	const char *comment;
};

/*
 * Splits up to CONFIG_LINE_MAX bytes, and takes the spaces and quotes off each
 * cell. In the last cell, a # between spaces begins a comment. Returns 0, -1, or
 * CELLS_UNFINISHED if a quoted cell goes on in the next line.
 */
int cells_split(struct cells *row, const char *at, char separator,
		struct error *err);

/* Steps over spaces, but not over @separator, which may be a tab. */
const char *cells_skip_spaces(const char *text, char separator);

#endif
