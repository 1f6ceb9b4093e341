// SPDX-License-Identifier: GPL-2.0
/* The ping loop: when to send, and when to stop. */
#include <errno.h>
#include <event2/event.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include "lib/client/private.h"

/* Probes sent before the loop looks at its sockets and signals again. */
#define BATCH 64
#define FLOOD_PATIENCE (10 * MSEC)
#define RETRY_DELAY MSEC

static int64_t earlier(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static int64_t later(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

static bool wants_probe(const struct run *r, const struct target *t)
{
	return !t->stopped && (!r->c.opt.count || t->seq < r->c.opt.count);
}

static struct target *rest_of_round(struct run *r)
{
	struct schedule *s = &r->schedule;

	for (; s->cursor < r->c.target_count; s->cursor++)
		if (wants_probe(r, r->c.targets[s->cursor]))
			return r->c.targets[s->cursor];
	s->cursor = 0;
	s->mid_round = false;
	return NULL;
}

static struct target *next_target(struct run *r)
{
	struct target *t;

	/* Spares each of the last replies of a sweep a walk over all targets. */
	if (r->stopping || (r->schedule.exhausted && r->window.in_flight))
		return NULL;
	t = rest_of_round(r) ?: rest_of_round(r);
	r->schedule.exhausted = !t;
	return t;
}

static int64_t next_due(const struct run *r)
{
	const struct client_options *o = &r->c.opt;
	const struct schedule *s = &r->schedule;
	int64_t due = s->not_before;

	if (r->paused ||
	    r->window.in_flight >= (o->lockstep ? 1 : r->window.size))
		return NEVER;
	if (s->rate.cost)
		due = later(due,
			    s->bucket.full_at - s->rate.depth + s->rate.cost);
	if (!o->interval)
		return s->last && s->last->pending ? later(due, s->flood_due) :
						     due;
	return s->mid_round ? due : later(due, s->round_due);
}

static void advance(struct run *r, struct probe *probe, int64_t now)
{
	int64_t interval = r->c.opt.interval;
	struct schedule *s = &r->schedule;

	/*
	 * Rounds stay on the grid of the first, so that delays do not add up.
	 * Those that a stall skipped are not made up for in a burst.
	 */
	if (!s->mid_round && interval)
		s->round_due += ((now - s->round_due) / interval + 1) *
				interval;
	s->mid_round = true;
	s->cursor++;
	s->last = probe;
	s->flood_due = now + FLOOD_PATIENCE;
	bucket_take(&s->bucket, &s->rate, now);
	r->sent++;
}

static void send_failed(struct run *r, struct probe *probe, int error)
{
	struct error why;
	struct reply reply = {
		.result = RESULT_LOCAL,
		.failed = true,
		.text = why.text,
		.status = "cannot send",
	};

	error_set(&why, "cannot send: %s", strerror(error));
	probe->target->send_errno = error;
	probe_reply(&r->c, probe, &reply);
	/* Nothing is in flight to slow a flood down. */
	if (!r->c.opt.interval)
		r->schedule.not_before = r->schedule.flood_due;
}

static void send_probe(struct run *r, struct target *t, int64_t now)
{
	struct probe *probe = probe_begin(r, t, now);
	int ret = r->c.def->send(&r->c, probe);

	if (ret == -EAGAIN || ret == -ECANCELED) {
		probe_cancel(r, probe);
		r->schedule.not_before = now + RETRY_DELAY;
		return;
	}
	advance(r, probe, now);
	if (ret) {
		send_failed(r, probe, -ret);
		return;
	}
	t->reached_network = true;
	if (t->result == RESULT_LOCAL && !t->decided_sent)
		t->result = RESULT_SILENT;
	if (!r->c.opt.interval && r->c.def->poll)
		r->c.def->poll(&r->c);
}

static void end_run(struct run *r)
{
	r->over = true;
	event_base_loopbreak(r->c.base);
}

/* Sends a probe if one is due. Returns when to come back. */
static int64_t step(struct run *r, int64_t now)
{
	int64_t end = r->c.opt.deadline ? r->started + r->c.opt.deadline :
					  NEVER;
	struct target *t;
	int64_t due;

	if (now >= earlier(end, window_next_expiry(r))) {
		/* If it is we who are late, the answer may be waiting. */
		if (r->c.def->poll)
			r->c.def->poll(&r->c);
		window_expire(r, now);
	}
	t = next_target(r);
	if (now >= end || r->output_errno ||
	    (!t && !r->window.in_flight && (!r->paused || r->stopping)))
		end_run(r);
	if (r->over)
		return NEVER;
	due = t ? next_due(r) : NEVER;
	if (due > now)
		return earlier(earlier(due, end), window_next_expiry(r));
	send_probe(r, t, clock_now());
	return now;
}

static void pump(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct run *r = ctx;
	int64_t now, wake;
	int steps = 0;

	r->pumping = true;
	do {
		now = clock_now();
		wake = step(r, now);
	} while (wake <= now && ++steps < BATCH);
	r->pumping = false;
	if (now >= r->progress_due)
		progress_show(r, now);
	wake = earlier(wake, r->progress_due);
	if (wake != NEVER) {
		struct timeval delay = to_timeval(wake - clock_now());

		evtimer_add(r->timer, &delay);
	}
}

void run_wake(struct run *r)
{
	if (!r->pumping)
		event_active(r->timer, EV_TIMEOUT, 0);
}

static void on_signal(evutil_socket_t number UNUSED, short what UNUSED, void *r)
{
	end_run(r);
}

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
	r->timer = evtimer_new(r->c.base, pump, r);
	if (!r->timer)
		die("out of memory");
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
	t = xcalloc(1, sizeof(*t) + strlen(name) + 1);
	t->name = strcpy((char *)(t + 1), name);
	t->data = data;
	t->result = RESULT_SILENT;
	c->targets[c->target_count++] = t;
	r->schedule.exhausted = false;
	run_wake(r);
	return t;
}

static void start(struct run *r)
{
	struct client_options *o = &r->c.opt;

	if (!o->rate && o->interval && r->c.target_count > 1)
		o->rate = r->c.def->rate;
	/* Ten milliseconds' worth at once makes up for a late wake-up. */
	if (o->rate)
		r->schedule.rate = rate_make(o->rate, SEC, 1 + o->rate / 100);
	r->started = r->schedule.round_due = clock_now();
	window_init(r);
	output_init(r);
	run_wake(r);
}

int client_run(struct client *c)
{
	static const int numbers[] = { SIGINT, SIGTERM };
	struct event *signals[ARRAY_SIZE(numbers)];
	struct run *r = run_of(c);
	enum result result;

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		signals[i] = evsignal_new(c->base, numbers[i], on_signal, r);
		if (!signals[i] || event_add(signals[i], NULL))
			die("cannot catch signals: %m");
	}
	start(r);
	if (!r->over && event_base_dispatch(c->base) < 0)
		client_abort(c, RESULT_LOCAL, "the event loop failed");
	r->over = true;
	r->ended = clock_now();
	result = show_summary(r);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		event_free(signals[i]);
	/* A reader that has seen enough, such as head(1), needs no message. */
	if (r->output_errno && r->output_errno != EPIPE)
		complain("cannot write the output: %s",
			 strerror(r->output_errno));
	return r->output_errno ? RESULT_LOCAL : result;
}

void client_free(struct client *c)
{
	struct run *r = run_of(c);

	window_free(r);
	for (size_t i = 0; i < c->target_count; i++)
		free(c->targets[i]);
	free(c->targets);
	event_free(r->timer);
	event_base_free(c->base);
	free(r->abort_reason);
	free(r);
}

void client_pause(struct client *c)
{
	run_of(c)->paused = true;
}

void client_resume(struct client *c)
{
	struct run *r = run_of(c);

	if (r->paused)
		r->schedule.round_due = later(r->schedule.round_due,
					      clock_now());
	r->paused = false;
	run_wake(r);
}

void client_stop(struct client *c)
{
	run_of(c)->stopping = true;
	run_wake(run_of(c));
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
	progress_clear(r);
	complain("%s", text);
	r->abort_reason = xasprintf("%s", text);
	r->abort_result = result;
	end_run(r);
}
