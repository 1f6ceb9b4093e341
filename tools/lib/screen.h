/* SPDX-License-Identifier: GPL-2.0 */
/* Drawing whole pages on the terminal at stdout, with ANSI sequences. */
#ifndef XECHO_LIB_SCREEN_H
#define XECHO_LIB_SCREEN_H

#include <stdio.h>
#include "lib/util.h"

#define SCREEN_PLAIN "\033[0m"
#define SCREEN_BOLD "\033[1m"
#define SCREEN_RED "\033[31m"
#define SCREEN_GREEN "\033[32m"
#define SCREEN_YELLOW "\033[33m"

struct screen_size {
	int columns, rows;
};

struct screen_size screen_size(void);
/* Whether the user's locale says that the terminal shows UTF-8. */
bool screen_is_utf8(void);

/* The columns that escape_print() takes for @text. */
int screen_width(const char *text);
/* Escapes @text, and pads it or cuts out its middle to fill @width columns. */
void screen_fit(FILE *out, const char *text, int width);

/*
 * Shows lines on the alternate screen, in place of the last page. The last line
 * must have no newline. Does nothing while the job is in the background.
 */
void screen_show(const char *page);
/* Goes back to the ordinary screen, as happens at exit too. */
void screen_leave(void);

#endif
