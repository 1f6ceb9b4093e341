/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one reader of config and list files.
 *
 * A file is UTF-8 or UTF-16, with or without a byte-order mark, and its lines
 * end in LF, CRLF or CR. Any Unicode space separates words, and # starts a
 * comment. A word that begins with a quote runs to the matching one: '...' is
 * literal, and "..." knows \", \\ and \xNN.
 *
 * Functions return 0, or -1 with "FILE:LINE: reason" in @err.
 */
#ifndef XECHO_LIB_CONFIG_H
#define XECHO_LIB_CONFIG_H

#include <stdio.h>
#include "lib/words.h"

#define CONFIG_FILE_MAX (64 << 20) /* bytes */
#define CONFIG_LINE_MAX 8192 /* bytes, as UTF-8 */
#define CONFIG_WORDS_MAX 1024 /* on a line */

/*
 * Calls @fn for each line that has words, and stops at the first error. Words
 * that @fn leaves are an error. The path "-" is standard input.
 */
int config_read(const char *path, words_fn fn, void *ctx, struct error *err);

/* The same from memory; @name is for messages. */
int config_parse(const char *name, const void *data, size_t len, words_fn fn,
		 void *ctx, struct error *err);

/*
 * The separate steps of config_read(), for a file whose lines are not all made
 * of words.
 */

struct config_file {
	const char *name; /* for messages */
	char *data; /* the caller frees it, even after a failure */
	size_t len;
};

int config_read_file(const char *path, struct config_file *file,
		     struct error *err);

/* @text is UTF-8 that is not yet checked. A positive result ends the walk. */
typedef int (*config_line_fn)(const char *text, unsigned int number, void *ctx,
			      struct error *err);
int config_each_line(const char *name, const void *data, size_t len,
		     config_line_fn fn, void *ctx, struct error *err);
/*
 * Splits a line from config_each_line(), and calls @fn if it has words. @err
 * gets no FILE:LINE.
 */
int config_parse_line(const char *text, unsigned int number, words_fn fn,
		      void *ctx, struct error *err);
/* The length of the space that @text begins with, or 0. */
size_t config_space_len(const char *text);
/* Fails for invalid UTF-8, control characters and a leading typographic quote. */
int config_check_word(const char *text, struct error *err);

/* Reads a file that holds one word. Error messages never quote that word. */
int config_read_secret(const char *path, char *secret, size_t size,
		       struct error *err);

/* Writes @word, quoted if it must be to read back the same. */
void config_write_word(FILE *out, const char *word);

#endif
