// SPDX-License-Identifier: GPL-2.0
/* A run from its start to its end: the targets, the signals and the exit code. */
#include <errno.h>
#include <event2/event.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>
#include "lib/client/private.h"

struct client *client_new(const struct client_def *def, void *data, int argc,
			  char **argv)
{
	struct run *r = xcalloc(1, sizeof(*r));

	r->c.def = def;
	r->c.data = data;
	r->c.id_bits = 32;
	r->channels = def->channels[1] ? 2 : 1;
	setvbuf(stdout, NULL, _IOLBF, 0);
	client_parse_options(&r->c, argc, argv);
	r->c.base = loop_new();
	schedule_init(r);
	return &r->c;
}

struct target *client_add_target(struct client *c, const char *name, void *data)
{
	struct run *r = run_of(c);
	struct target *t;

	if (c->target_count == CLIENT_TARGETS_MAX)
		die("more than %d targets; split them over several runs",
		    CLIENT_TARGETS_MAX);
	if (c->target_count == r->target_room) {
		r->target_room = 2 * r->target_room ?: 16;
		c->targets = xreallocarray(c->targets, r->target_room,
					   sizeof(*c->targets));
	}
	t = xcalloc(1, sizeof(*t));
	t->name = xasprintf("%s", name);
	t->data = data;
	t->result = RESULT_SILENT;
	watch_add(r, t);
	c->targets[c->target_count++] = t;
	r->schedule.exhausted = false;
	output_choose_table(r);
	run_wake(r);
	return t;
}

static void target_free(struct run *r, struct target *t)
{
	watch_remove(r, t);
	free(t->name);
	free(t);
}

void client_drop_targets(struct client *c,
			 bool (*unwanted)(struct target *target))
{
	struct run *r = run_of(c);
	size_t kept = 0;

	for (size_t i = 0; i < c->target_count; i++)
		c->targets[i]->dropped = unwanted(c->targets[i]);
	window_forget_dropped(r);
	for (size_t i = 0; i < c->target_count; i++) {
		struct target *t = c->targets[i];

		if (t->dropped) {
			schedule_forget(r, t, kept);
			target_free(r, t);
		} else {
			c->targets[kept++] = t;
		}
	}
	c->target_count = kept;
	output_choose_table(r);
	run_wake(r);
}

void target_relabel(struct target *t)
{
	if (!t->watch)
		return;
	labels_release(t->watch->labels);
	t->watch->labels = NULL;
}

void target_rename(struct target *t, const char *name)
{
	free(t->name);
	t->name = xasprintf("%s", name);
	target_relabel(t);
}

void target_suspend(struct client *c, struct target *t, const char *status)
{
	t->stopped = true;
	if (t->watch) {
		target_report(c, t, RESULT_LOCAL, status);
	} else if (!t->reached_network) {
		t->result = RESULT_LOCAL;
		t->status = status;
	}
}

static bool terminal_has_hung_up(void)
{
	struct termios unused;

	return tcgetattr(STDOUT_FILENO, &unused) && errno == EIO;
}

static void reload(struct run *r)
{
	struct client *c = &r->c;

	r->reload_failed = c->reload(c);
	if (r->reload_failed)
		client_hint(c, "%s; keeping the old list", c->err.text);
	else
		client_hint(c, "list reloaded: %zu target%s", c->target_count,
			    c->target_count == 1 ? "" : "s");
}

static void on_signal(evutil_socket_t number, short what UNUSED, void *ctx)
{
	struct run *r = ctx;

	if (number == SIGQUIT) {
		show_figures(r);
	} else if (number == SIGHUP && r->c.reload && !terminal_has_hung_up()) {
		reload(r);
	} else {
		r->interrupted = true;
		run_end(r);
	}
}

bool client_interrupted(const struct client *c)
{
	return run_of(c)->interrupted;
}

/*
 * SIGHUP is caught only to reload a list of targets, or to restore the screen
 * after a live table. Otherwise it keeps its action, so nohup still works.
 */
static struct event *catch_signal(struct run *r, int number)
{
	struct event *event = evsignal_new(r->c.base, number, on_signal, r);
	bool wanted = number != SIGHUP || r->c.reload || r->c.opt.live;

	if (!event || (wanted && event_add(event, NULL)))
		die("cannot catch signals: %m");
	return event;
}

static void start(struct run *r)
{
	struct client *c = &r->c;

	schedule_start(r);
	window_init(r);
	output_init(r);
	if (!r->over && c->opt.metrics.sa.sa_family &&
	    exporter_start(r, &c->err))
		die("%s", c->err.text);
	if (!r->over && c->opt.live)
		live_start(r);
}

int client_run(struct client *c)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGQUIT, SIGHUP };
	struct event *signals[ARRAY_SIZE(numbers)];
	struct run *r = run_of(c);
	int code;

	if (c->opt.lockstep)
		client_refuse_watch(c, "a trace");
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		signals[i] = catch_signal(r, numbers[i]);
	start(r);
	if (!r->over && event_base_dispatch(c->base) < 0)
		client_abort(c, RESULT_LOCAL, "the event loop failed");
	r->over = true;
	r->ended = clock_now();
	live_stop(r);
	exporter_stop(r);
	window_close_overtaken(r);
	code = show_summary(r);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		event_free(signals[i]);
	if (!r->output_errno)
		return code;
	/* A reader that has seen enough, such as head(1), needs no message. */
	if (r->output_errno != EPIPE)
		complain("cannot write the output: %s",
			 strerror(r->output_errno));
	return c->opt.nagios ? NAGIOS_UNKNOWN : RESULT_LOCAL;
}

void client_free(struct client *c)
{
	struct run *r = run_of(c);

	window_free(r);
	for (size_t i = 0; i < c->target_count; i++)
		target_free(r, c->targets[i]);
	free(c->targets);
	event_free(r->timer);
	event_base_free(c->base);
	free(r->abort_reason);
	free(r);
}

void client_conclude(struct client *c, enum result result)
{
	struct run *r = run_of(c);

	if (r->abort_reason)
		return;
	r->concluded = true;
	r->conclusion = result;
}

void client_abort(struct client *c, enum result result, const char *fmt, ...)
{
	struct run *r = run_of(c);
	char text[1024];
	va_list ap;

	/* The first reason is the cause; the rest follow from it. */
	if (r->abort_reason)
		return;
	va_start(ap, fmt);
	vsnprintf(text, sizeof(text), fmt, ap);
	va_end(ap);
	output_make_room(r);
	complain("%s", text);
	client_conclude(c, result);
	r->abort_reason = xasprintf("%s", text);
	run_end(r);
	for (size_t i = 0; c->opt.watch && i < c->target_count; i++)
		target_report(c, c->targets[i], result, "run aborted");
}
