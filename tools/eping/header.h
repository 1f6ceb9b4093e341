/* SPDX-License-Identifier: GPL-2.0 */
/* The header row of a list, and what it says about each column. */
#ifndef XECHO_EPING_HEADER_H
#define XECHO_EPING_HEADER_H

#include "lib/cells.h"

#define LABEL_NAME_SIZE 64

struct header {
	/*
	 * The number of columns, and which of them (from 0) hold the proxy and
	 * the target.
	 */
	int count, proxy, target;
	/*
	 * The kind of every target, such as "index", if the heading tells it;
	 * otherwise NULL.
	 */
	const char *keyword;
	/* Each column's label name; empty for the proxy and the target. */
	char label[CELLS_MAX][LABEL_NAME_SIZE];
};

/* Whether @row has a heading for the proxies and another for the targets. */
bool is_header(const struct cells *row);
bool has_proxy_heading(const struct cells *row);
int header_read(struct header *h, const struct cells *row, struct error *err);
bool header_equal(const struct header *a, const struct header *b);

#endif
