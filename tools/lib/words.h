/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A cursor over the words of a config line or of the command line, so that one
 * parser serves both. A function that returns int gives 0, or -1 with the
 * reason in w->err: 'expected WHAT, found "WORD"'. So calls chain with ||:
 *
 *	if (words_expect(w, "from") || words_ip_prefix(w, &rule->from))
 *		return -1;
 *
 * Keywords match in any case, and "neighbor|neighbour" gives an alias. @what
 * reads like "a link name".
 */
#ifndef XECHO_LIB_WORDS_H
#define XECHO_LIB_WORDS_H

#include "lib/addr.h"

struct words {
	char *const *word;
	const bool *quoted; /* for each word of a file's line; or NULL */
	int count;
	int next;
	unsigned int line; /* in its file; 0 on the command line */
	bool cut; /* a # touched the last word, and may have cut it short */
	struct error *err;
};

void words_init(struct words *w, int argc, char *const *argv,
		struct error *err);

/* The next word without taking it, or NULL at the end. */
const char *words_peek(const struct words *w);
/* Takes the next word if it is @keyword. Never an error. */
bool words_accept(struct words *w, const char *keyword);
int words_expect(struct words *w, const char *keyword);
/* Takes one of @keywords, which ends with NULL; returns its index or -1. */
int words_choice(struct words *w, const char *const *keywords);
/* Fails if a word is left. */
int words_end(struct words *w);

/* Fails with 'expected ..., found' the next word, or the end of the line. */
int words_expected(struct words *w, const char *fmt, ...) PRINTF(2, 3);
/*
 * Like words_expected(), but about the word just taken. For other errors, call
 * error_set() on w->err.
 */
int words_reject(struct words *w, const char *fmt, ...) PRINTF(2, 3);

/* A word from a file lasts only until its line's callback returns. */
int words_string(struct words *w, const char *what, const char **value);
/* Copies a word of 1 to @size - 1 bytes. */
int words_copy(struct words *w, const char *what, char *buf, size_t size);
int words_uint(struct words *w, const char *what, uint64_t min, uint64_t max,
	       uint64_t *value);
int words_u32(struct words *w, const char *what, uint32_t min, uint32_t max,
	      uint32_t *value);
int words_duration(struct words *w, const char *what, int64_t min, int64_t max,
		   int64_t *value);
int words_on_off(struct words *w, bool *value);
int words_ip(struct words *w, union ip_addr *addr);
int words_ip_port(struct words *w, uint16_t default_port, union ip_addr *addr);
int words_ip_prefix(struct words *w, struct ip_prefix *prefix);
int words_mac(struct words *w, struct mac *mac);
int words_nsap(struct words *w, struct nsap *nsap);
int words_nsap_prefix(struct words *w, struct nsap *nsap, unsigned int *bits);

typedef int (*words_fn)(struct words *w, void *ctx);

/* A table of these ends with an empty one. */
struct keyword {
	const char *name;
	words_fn parse;
};

/* Takes a keyword of @table and calls its parser for what follows. */
int words_dispatch(struct words *w, const struct keyword *table, void *ctx);

#endif
