/* SPDX-License-Identifier: GPL-2.0 */
/* Command-line options from tables, which also make --help. */
#ifndef XECHO_LIB_OPTIONS_H
#define XECHO_LIB_OPTIONS_H

#include "lib/words.h"

/* Where --help starts the words about an option. */
#define HELP_COLUMN 28

enum opt_type {
	OPT_TYPE_FLAG,
	OPT_TYPE_UINT,
	OPT_TYPE_DURATION,
	OPT_TYPE_STRING,
	OPT_TYPE_CALL,
};

/* An option, written with the macros below. A table of them ends with {}. */
struct opt {
	enum opt_type type;
	char letter; /* or 0 */
	const char *name;
	const char *arg;
	const char *help;
	union {
		bool *flag;
		uint64_t *uint;
		int64_t *duration;
		const char **string;
		void *ctx;
	};
	uint64_t min, max;
	words_fn call;
};

#define OPT(t, l, n, a, h, ...)                                               \
	{                                                                     \
		.type = OPT_TYPE_##t, .letter = (l), .name = (n), .arg = (a), \
		.help = (h), __VA_ARGS__                                      \
	}
#define OPT_FLAG(letter, name, ptr, help) \
	OPT(FLAG, letter, name, NULL, help, .flag = (ptr))
#define OPT_UINT(letter, name, arg, ptr, lo, hi, help)                 \
	OPT(UINT, letter, name, arg, help, .uint = (ptr), .min = (lo), \
	    .max = (hi))
#define OPT_DURATION(letter, name, arg, ptr, lo, hi, help)                     \
	OPT(DURATION, letter, name, arg, help, .duration = (ptr), .min = (lo), \
	    .max = (hi))
#define OPT_STRING(letter, name, arg, ptr, help) \
	OPT(STRING, letter, name, arg, help, .string = (ptr))
/* Calls @fn each time, with the argument as its one word (none if !@arg). */
#define OPT_CALL(letter, name, arg, fn, data, help) \
	OPT(CALL, letter, name, arg, help, .call = (fn), .ctx = (data))

struct usage {
	const char *name; /* "eping" */
	const char *operands; /* "PROXY [TARGET...]", or NULL for none */
	const char *about; /* --help, above the options; no last newline */
	const char *epilog; /* --help, below them; or NULL */
};

/*
 * Parses by @tables, which ends with NULL, and adds -h and -V. Options may
 * follow operands, up to "--". Exits after help, the version or an error;
 * otherwise returns the index in @argv of the first operand.
 */
int options_parse(const struct usage *usage, const struct opt *const *tables,
		  int argc, char **argv);

/* die(), and point at --help. */
_Noreturn void usage_error(const char *fmt, ...) PRINTF(1, 2);

#endif
