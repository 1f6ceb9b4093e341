/* SPDX-License-Identifier: GPL-2.0 */
/* Target lists: plain lines of words, or the table that a spreadsheet saves. */
#ifndef XECHO_EPING_LIST_H
#define XECHO_EPING_LIST_H

#include "lib/words.h"

/* A row's labels for the metrics, packed as "name\0value\0name\0value\0". */
struct label_set {
	const char *data;
	size_t size;
};

/* Gets each line or row as the words PROXY [TARGET...]. */
typedef int (*list_fn)(struct words *w, struct label_set labels, void *ctx);

/* Returns 0, or -1 with "NAME:LINE: reason" in @err. */
int list_parse(const char *name, const void *data, size_t len, list_fn fn,
	       void *ctx, struct error *err);

#endif
