/* SPDX-License-Identifier: GPL-2.0 */
/* A string that is written as a stream. These die when memory runs out. */
#ifndef XECHO_LIB_TEXT_H
#define XECHO_LIB_TEXT_H

#include <stdio.h>
#include "lib/util.h"

struct text {
	FILE *out;
	char *data;
	size_t len;
};

static inline FILE *text_open(struct text *text)
{
	text->out = open_memstream(&text->data, &text->len);
	if (!text->out)
		die("out of memory");
	return text->out;
}

/* Returns text->data, which the caller frees. */
static inline char *text_close(struct text *text)
{
	if (ferror(text->out) || fclose(text->out))
		die("out of memory");
	return text->data;
}

#endif
