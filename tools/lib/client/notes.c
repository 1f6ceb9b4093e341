// SPDX-License-Identifier: GPL-2.0
/* The notes, hints and summary lines that a client writes itself. */
#include <json-c/json.h>
#include <stdarg.h>
#include <stdlib.h>
#include "lib/client/private.h"
#include "lib/escape.h"

static bool is_text(const struct client *c)
{
	return !c->opt.json && !c->opt.prometheus && !c->opt.nagios;
}

static void print_text(struct run *r, bool stamped, const char *text)
{
	output_begin_line(r, stamped);
	escape_print(stdout, text);
	output_end_line(r);
}

static void print_note(struct run *r, const char *kind,
		       struct json_object *detail, const char *text)
{
	struct json_object *event = output_event(r, "note", NULL);

	json_add_text(event, "kind", kind);
	json_add_text(event, "message", text);
	output_json(r, event, detail);
}

/*
 * Formats the arguments of the enclosing variadic function, whose last named
 * parameter is @fmt. The caller frees the string.
 */
#define FORMATTED(fmt)                               \
	({                                           \
		char *text_;                         \
		va_list ap_;                         \
		va_start(ap_, fmt);                  \
		if (vasprintf(&text_, fmt, ap_) < 0) \
			die("out of memory");        \
		va_end(ap_);                         \
		text_;                               \
	})

void client_note(struct client *c, const char *kind, struct json_object *detail,
		 const char *fmt, ...)
{
	char *text = FORMATTED(fmt);

	if (c->opt.json && !c->opt.quiet)
		print_note(run_of(c), kind, detail, text);
	else
		json_object_put(detail);
	if (is_text(c) && !c->opt.quiet)
		print_text(run_of(c), true, text);
	live_notice(run_of(c), text);
	free(text);
}

void client_print(struct client *c, const char *fmt, ...)
{
	char *text = FORMATTED(fmt);

	if (is_text(c))
		print_text(run_of(c), false, text);
	free(text);
}

void client_hint(struct client *c, const char *fmt, ...)
{
	char *text = FORMATTED(fmt);

	output_make_room(run_of(c));
	complain("%s", text);
	live_notice(run_of(c), text);
	if (c->opt.json)
		print_note(run_of(c), "hint", NULL, text);
	free(text);
}
