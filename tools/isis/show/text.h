/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Walking through what isisd prints. The daemon reads text, because the JSON
 * forms differ between releases and drop LSPs, neighbours and area addresses.
 */
#ifndef ISIS_SHOW_TEXT_H
#define ISIS_SHOW_TEXT_H

#include "lib/util.h"

/* A longer line is cut short. No line that matters comes near this. */
#define LINE_SIZE 1024
/* A host name has up to 255 characters. */
#define NAME_SIZE 256

struct text {
	const char *at, *end;
};

struct text text_of(const char *string);

/* Takes the next line, without its newline. Returns false at the end. */
bool text_line(struct text *text, char line[LINE_SIZE]);

/*
 * The lines after the heading @fmt, such as "Area 1:", up to the next heading
 * that begins with the same word. Empty if there is no such heading.
 */
struct text text_section(struct text text, const char *fmt, ...) PRINTF(2, 3);
/* The lines after the heading @fmt, up to an empty one. */
struct text text_paragraph(struct text text, const char *fmt, ...) PRINTF(2, 3);

/* What follows @prefix at the start of @line, or NULL. */
char *after(char *line, const char *prefix);
/* The value of a line "KEY : VALUE", with any indentation, or NULL. */
char *value_of(char *line, const char *key);
/* Removes the spaces at the end of @string, and returns it. */
char *trim_end(char *string);

/*
 * Splits @line in place at any of @separators. Returns the number of words,
 * of which the first @room are stored. The rest of @words get empty strings.
 */
size_t split(char *line, const char *separators, const char **words,
	     size_t room);

#endif
