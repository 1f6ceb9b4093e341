/* SPDX-License-Identifier: GPL-2.0 */
/* Making text from users and the network safe to show. */
#ifndef XECHO_LIB_ESCAPE_H
#define XECHO_LIB_ESCAPE_H

#include <stdio.h>
#include "lib/util.h"

/* The room that escape_text() needs at worst. */
#define ESCAPED_SIZE(len) (4 * (len) + 1)

/*
 * For a terminal or a log: copies @len bytes to the string @out, with \xNN for
 * control characters, invisible ones that reorder text, and invalid UTF-8.
 * What does not fit in @size is left out. Escaping twice changes nothing.
 * Returns @out.
 */
char *escape_text(char *out, size_t size, const void *data, size_t len);

/* The same, from a string to a stream. */
void escape_print(FILE *out, const char *text);

/* Returns the length of the character at @data, or 0 if it is not UTF-8. */
size_t utf8_decode(const void *data, size_t len, uint32_t *code);

/* Whether a terminal would act on this character rather than show it. */
bool unicode_is_control(uint32_t code);

#endif
