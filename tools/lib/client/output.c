// SPDX-License-Identifier: GPL-2.0
/* Lines of text and of JSON, colour, and the progress line. */
#include <errno.h>
#include <inttypes.h>
#include <json-c/json.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/client/private.h"
#include "lib/escape.h"
#include "lib/screen.h"

#define PROGRESS_DELAY SEC
#define PROGRESS_PERIOD (200 * MSEC)
#define ERASE_LINE "\r\033[K"

const char *result_name(enum result result)
{
	static const char *const names[] = {
		[RESULT_UP] = "up",
		[RESULT_SILENT] = "silent",
		[RESULT_LOCAL] = "local-error",
		[RESULT_DOWN] = "down",
		[RESULT_ERROR] = "error",
	};

	return names[result];
}

bool is_terminal(int fd)
{
	return isatty(fd) && strcmp(getenv("TERM") ?: "dumb", "dumb");
}

void output_choose_table(struct run *r)
{
	const struct client *c = &r->c;

	r->table = c->opt.roster ||
		   ((c->def->features & CLIENT_SWEEP) &&
		    (c->target_count > 1 || c->opt.survey || c->opt.shown));
}

void output_init(struct run *r)
{
	const struct client_options *o = &r->c.opt;
	bool long_quiet;

	output_choose_table(r);
	r->colour = is_terminal(STDOUT_FILENO) && !*(getenv("NO_COLOR") ?: "");
	long_quiet = (r->table || o->flood) && !o->roster && !o->watch &&
		     !o->quiet;
	r->progress_due = long_quiet && is_terminal(STDERR_FILENO) ?
				  r->started + PROGRESS_DELAY :
				  NEVER;
}

void progress_show(struct run *r, int64_t now)
{
	uint64_t total = r->c.opt.count * r->c.target_count;

	if (total && !r->c.opt.survey)
		fprintf(stderr,
			ERASE_LINE "%" PRIu64 " of %" PRIu64
				   " probes sent (%" PRIu64 "%%)",
			r->sent, total, 100 * r->sent / total);
	else
		fprintf(stderr, ERASE_LINE "%" PRIu64 " probes sent", r->sent);
	r->progress_shown = true;
	r->progress_due = now + PROGRESS_PERIOD;
}

void output_make_room(struct run *r)
{
	if (r->progress_shown)
		fputs(ERASE_LINE, stderr);
	r->progress_shown = false;
	if (r->live)
		screen_leave();
}

static char *format_wall_time(char out[32])
{
	int64_t now = clock_wall();

	sprintf(out, "%" PRId64 ".%06" PRId64, now / SEC, now % SEC / USEC);
	return out;
}

void output_begin_line(struct run *r, bool stamped)
{
	char now[32];

	output_make_room(r);
	if (stamped && r->c.opt.timestamps)
		printf("[%s] ", format_wall_time(now));
}

void output_check(struct run *r)
{
	if (!ferror(stdout) || r->output_errno)
		return;
	r->output_errno = errno ?: EIO;
	run_wake(r);
}

void output_end_line(struct run *r)
{
	putchar('\n');
	output_check(r);
}

const char *output_colour(const struct run *r, enum result result)
{
	if (!r->colour)
		return "";
	return result == RESULT_UP   ? SCREEN_GREEN :
	       result == RESULT_DOWN ? SCREEN_YELLOW :
				       SCREEN_RED;
}

void output_coloured(struct run *r, enum result result, const char *text)
{
	fputs(output_colour(r, result), stdout);
	escape_print(stdout, text);
	if (r->colour)
		fputs(SCREEN_PLAIN, stdout);
}

struct json_object *client_detail(const struct client *c)
{
	struct json_object *obj = c->opt.json ? json_object_new_object() : NULL;

	if (c->opt.json && !obj)
		die("out of memory");
	return obj;
}

struct json_object *output_event(struct run *r, const char *event,
				 const struct target *target)
{
	struct json_object *obj = client_detail(&r->c);
	char now[32];

	json_add_text(obj, "event", event);
	json_add_text(obj, "tool", r->c.def->usage.name);
	format_wall_time(now);
	json_object_object_add(obj, "time",
			       json_object_new_double_s(strtod(now, NULL),
							now));
	json_add_text(obj, "target", target ? target->name : NULL);
	return obj;
}

void output_json(struct run *r, struct json_object *event,
		 struct json_object *detail)
{
	if (!detail || !json_object_object_length(detail) ||
	    json_object_object_add(event, "detail", detail))
		json_object_put(detail);
	output_make_room(r);
	json_print(stdout, event);
	output_check(r);
}
