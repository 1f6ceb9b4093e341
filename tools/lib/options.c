// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "lib/options.h"

#define OPTIONS_MAX 64
/* getopt_long() returns this plus the index for an option with no letter. */
#define LONG_ONLY 256

struct parser {
	const struct opt *opts[OPTIONS_MAX];
	struct option longs[OPTIONS_MAX + 1];
	char letters[2 * OPTIONS_MAX + 2];
	size_t count;
};

void usage_error(const char *fmt, ...)
{
	char text[1024];
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(text, sizeof(text), fmt, ap);
	va_end(ap);
	complain("%s", text);
	fprintf(stderr, "Try \"%s --help\".\n", program_invocation_short_name);
	exit_fatally(text);
}

static void add_table(struct parser *p, const struct opt *opt)
{
	for (; opt->name; opt++) {
		char *end = p->letters + strlen(p->letters);

		if (p->count == OPTIONS_MAX ||
		    (opt->letter && strchr(p->letters, opt->letter)))
			die("bug: no room for option --%s", opt->name);
		p->longs[p->count] = (struct option){
			.name = opt->name,
			.has_arg = opt->arg ? required_argument : no_argument,
			.val = opt->letter ?: LONG_ONLY + (int)p->count,
		};
		p->opts[p->count++] = opt;
		if (opt->letter)
			sprintf(end, "%c%s", opt->letter, opt->arg ? ":" : "");
	}
}

static const struct opt *find(const struct parser *p, int val)
{
	for (size_t i = 0; i < p->count; i++)
		if (p->longs[i].val == val)
			return p->opts[i];
	return NULL;
}

static void print_option(const struct opt *opt)
{
	int used = opt->letter ? printf("  -%c, ", opt->letter) :
				 printf("      ");

	used += printf("--%s%s%s", opt->name, opt->arg ? " " : "",
		       opt->arg ?: "");
	if (used > HELP_COLUMN - 2) {
		putchar('\n');
		used = 0;
	}
	printf("%*s%s\n", HELP_COLUMN - used, "", opt->help);
}

static void print_help(const struct parser *p, const struct usage *usage)
{
	printf("Usage: %s [options]%s%s\n", usage->name,
	       usage->operands ? " " : "", usage->operands ?: "");
	if (usage->about)
		printf("%s\n", usage->about);
	printf("\nOptions:\n");
	for (size_t i = 0; i < p->count; i++)
		print_option(p->opts[i]);
	if (usage->epilog)
		printf("\n%s\n", usage->epilog);
}

static int store(const struct opt *opt, struct words *w)
{
	switch (opt->type) {
	case OPT_TYPE_FLAG:
		*opt->flag = true;
		return 0;
	case OPT_TYPE_UINT:
		return words_uint(w, "a number", opt->min, opt->max, opt->uint);
	case OPT_TYPE_DURATION:
		return words_duration(w, "a time", opt->min, opt->max,
				      opt->duration);
	case OPT_TYPE_STRING:
		return words_string(w, opt->arg, opt->string);
	default:
		return opt->call(w, opt->ctx);
	}
}

static _Noreturn void refuse(const struct opt *opt, const char *why)
{
	if (opt->letter)
		usage_error("-%c/--%s: %s", opt->letter, opt->name, why);
	usage_error("--%s: %s", opt->name, why);
}

static _Noreturn void refuse_syntax(const struct parser *p, const char *word)
{
	const struct opt *opt = find(p, optopt);

	if (opt)
		refuse(opt, opt->arg ? "needs a value" : "takes no value");
	if (optopt)
		usage_error("unknown option -%c", optopt);
	usage_error("unknown or ambiguous option %s", word);
}

int options_parse(const struct usage *usage, const struct opt *const *tables,
		  int argc, char **argv)
{
	bool help = false, version = false;
	const struct opt builtin[] = {
		OPT_FLAG('h', "help", &help, "show this help"),
		OPT_FLAG('V', "version", &version, "show the version"),
		{},
	};
	/* The colon keeps getopt from printing unescaped messages itself. */
	struct parser p = { .letters = ":" };
	int val;

	for (; *tables; tables++)
		add_table(&p, *tables);
	add_table(&p, builtin);

	optind = 0;
	while (!help && !version &&
	       (val = getopt_long(argc, argv, p.letters, p.longs, NULL)) !=
		       -1) {
		const struct opt *opt = find(&p, val);
		struct error err;
		struct words w;

		if (!opt)
			refuse_syntax(&p, argv[optind - 1]);
		words_init(&w, !!opt->arg, &optarg, &err);
		if (store(opt, &w))
			refuse(opt, err.text);
	}
	if (!help && !version)
		return optind;
	if (help)
		print_help(&p, usage);
	else
		printf("%s (xecho) %s\n", usage->name, XECHO_VERSION);
	if (fflush(stdout))
		die("cannot write the output: %m");
	exit(0);
}
