// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include "lib/escape.h"
#include "lib/prom.h"

void prom_header(FILE *out, const char *name, const char *type,
		 const char *help)
{
	fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

/*
 * Invalid UTF-8 becomes \xNN rather than U+FFFD, so that different names stay
 * different series.
 */
static void print_value(FILE *out, const char *value)
{
	size_t len = strlen(value);
	char *safe = xcalloc(ESCAPED_SIZE(len), 1);

	for (char *p = escape_text(safe, ESCAPED_SIZE(len), value, len); *p;
	     p++) {
		if (*p == '"' || *p == '\\')
			fputc('\\', out);
		fputc(*p, out);
	}
	free(safe);
}

void prom_label(FILE *out, const char *name, const char *value)
{
	fprintf(out, ",%s=\"", name);
	print_value(out, value);
	fputc('"', out);
}

static void print_series(FILE *out, const char *name, const char *const *labels)
{
	bool any = false;

	fputs(name, out);
	for (; labels && labels[0]; labels += 2) {
		if (!labels[1])
			continue;
		fprintf(out, "%c%s=\"", any ? ',' : '{', labels[0]);
		print_value(out, labels[1]);
		fputc('"', out);
		any = true;
	}
	fputs(any ? "} " : " ", out);
}

void prom_uint(FILE *out, const char *name, const char *const *labels,
	       uint64_t value)
{
	print_series(out, name, labels);
	fprintf(out, "%" PRIu64 "\n", value);
}

void prom_real(FILE *out, const char *name, const char *const *labels,
	       double value)
{
	print_series(out, name, labels);
	fprintf(out, "%.15g\n", value);
}
