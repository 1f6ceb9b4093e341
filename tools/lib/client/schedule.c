// SPDX-License-Identifier: GPL-2.0
/* The ping loop: when to send, and when to stop. */
#include <errno.h>
#include <event2/event.h>
#include <string.h>
#include "lib/client/private.h"

/* Probes sent before the loop looks at its sockets and signals again. */
#define BATCH 64
#define FLOOD_PATIENCE (10 * MSEC)
#define RETRY_DELAY MSEC
/*
 * A probe that meets -ENOBUFS waits for room. It fails if no waiting probe, to
 * any target, has been sent for this long.
 */
#define STUCK_MAX (5 * SEC)
/*
 * The probes that do get sent may be using another link, while this target's is
 * stuck. So each target's own wait is limited too; see can_wait().
 */
#define REFUSED_MAX (30 * SEC)

static int64_t earlier(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static int64_t later(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

bool target_is_done(const struct client *c, const struct target *t)
{
	return c->opt.count && t->seq >= c->opt.count;
}

static bool wants_probe(const struct run *r, const struct target *t)
{
	return !t->stopped && !t->in_backlog && !target_is_done(&r->c, t);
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

	/*
	 * Every reply wakes the loop. Once no target wants a probe, searching
	 * all targets again for each outstanding reply would be wasted work.
	 */
	if (r->stopping ||
	    (r->schedule.exhausted &&
	     (r->window.in_flight || TAILQ_FIRST(&r->schedule.backlog))))
		return NULL;
	t = rest_of_round(r) ?: rest_of_round(r);
	r->schedule.exhausted = !t;
	return t;
}

/*
 * Returns the earliest time at which the window, the rate and a flood's pace
 * allow another probe.
 */
static int64_t next_allowed(const struct run *r, int64_t now)
{
	const struct client_options *o = &r->c.opt;
	const struct schedule *s = &r->schedule;
	int64_t due = s->not_before;

	if (r->paused || r->stopping ||
	    r->window.in_flight >= (o->lockstep ? 1 : r->window.size))
		return NEVER;
	/*
	 * Waking up costs more than sending, so the loop sleeps until the
	 * bucket is about half full. A flood waits for one token only.
	 */
	if (!bucket_ready(&s->bucket, &s->rate, now))
		due = later(due,
			    s->bucket.full_at - (s->rate.depth - s->rate.cost) /
							(o->interval ? 2 : 1));
	if (!o->interval && s->last && s->last->pending)
		due = later(due, s->flood_due);
	return due;
}

static void advance_round(struct run *r, int64_t now)
{
	int64_t interval = r->c.opt.interval;
	struct schedule *s = &r->schedule;

	/*
	 * Rounds are due a whole number of intervals after the first, so that
	 * delays do not add up. Rounds that a stall skipped are not made up for
	 * in a burst.
	 */
	if (!s->mid_round && interval)
		s->round_due += ((now - s->round_due) / interval + 1) *
				interval;
	s->mid_round = true;
	s->cursor++;
}

/*
 * Call this when a target wants probes again, since next_target() may already
 * have passed over it.
 */
static void reconsider(struct schedule *s)
{
	s->exhausted = false;
	if (!s->mid_round)
		s->cursor = 0;
}

static void enter_backlog(struct schedule *s, struct target *t)
{
	TAILQ_INSERT_TAIL(&s->backlog, t, backlog);
	t->in_backlog = true;
}

static void leave_backlog(struct schedule *s, struct target *t)
{
	TAILQ_REMOVE(&s->backlog, t, backlog);
	t->in_backlog = false;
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
	/*
	 * A flood is paced by its probe in flight. A failed send leaves none,
	 * so the loop would spin without this delay.
	 */
	if (!r->c.opt.interval)
		r->schedule.not_before = r->schedule.flood_due;
}

/*
 * Whether a probe for which send() returned @error should be tried again later.
 * A slow link lets a waiting probe out now and then, while a stuck one lets
 * none out. A sweep, which is a run with a count that is not a watch, is exempt
 * from REFUSED_MAX: the other targets run out of probes, and then STUCK_MAX
 * catches a stuck link.
 */
static bool can_wait(const struct run *r, struct target *t, int error,
		     int64_t now)
{
	const struct schedule *s = &r->schedule;
	bool is_sweep = r->c.opt.count && !r->c.opt.watch;

	if (error != ENOBUFS)
		return error == EAGAIN || error == ECANCELED;
	t->refused_since = t->refused_since ?: now;
	if (!is_sweep && now - t->refused_since >= REFUSED_MAX)
		return false;
	return now - later(t->refused_since, s->backlog_moved) < STUCK_MAX;
}

static void sent(struct run *r, struct target *t, int64_t now)
{
	if (t->refused_since)
		r->schedule.backlog_moved = now;
	t->refused_since = 0;
	t->reached_network = true;
	if (t->result == RESULT_LOCAL && !t->decided_sent && !t->watch) {
		t->result = RESULT_SILENT;
		t->status = NULL;
	}
	if (!r->c.opt.interval && r->c.def->poll)
		r->c.def->poll(&r->c);
}

static void send_probe(struct run *r, struct target *t, int64_t now)
{
	struct probe *probe = probe_begin(r, t, now);
	int error = -r->c.def->send(&r->c, probe);
	struct schedule *s = &r->schedule;

	if (can_wait(r, t, error, now)) {
		probe_cancel(r, probe);
		enter_backlog(s, t);
		s->retry_due = now + RETRY_DELAY;
		return;
	}
	s->last = probe;
	s->flood_due = now + FLOOD_PATIENCE;
	bucket_take(&s->bucket, &s->rate, now);
	r->sent++;
	if (error)
		send_failed(r, probe, error);
	else
		sent(r, t, now);
}

static void retry(struct run *r, struct target *t)
{
	leave_backlog(&r->schedule, t);
	if (wants_probe(r, t))
		send_probe(r, t, clock_now());
	if (wants_probe(r, t))
		reconsider(&r->schedule);
}

/*
 * Called when no target wants a probe. A watch without a count goes on even
 * then, because a target may yet be added or resumed.
 */
static bool is_finished(const struct run *r)
{
	if (r->window.in_flight)
		return false;
	return r->stopping ||
	       (!r->paused && !r->holds && !TAILQ_FIRST(&r->schedule.backlog) &&
		!(r->c.opt.watch && !r->c.opt.count));
}

/* Sends a probe if one is due. Returns when to come back. */
static int64_t step(struct run *r, int64_t now)
{
	int64_t end = r->c.opt.deadline ? r->started + r->c.opt.deadline :
					  NEVER;
	int64_t allowed, retry_due = NEVER, due = NEVER;
	struct schedule *s = &r->schedule;
	struct target *t;

	if (now >= earlier(end, window_next_expiry(r))) {
		/*
		 * If this process was delayed, a reply may be waiting unread.
		 * Read it before its probe times out.
		 */
		if (r->c.def->poll)
			r->c.def->poll(&r->c);
		window_expire(r, earlier(now, end));
	}
	t = next_target(r);
	if (now >= end || r->output_errno || (!t && is_finished(r)))
		run_end(r);
	if (r->over)
		return NEVER;
	allowed = next_allowed(r, now);
	if (TAILQ_FIRST(&s->backlog))
		retry_due = later(allowed, s->retry_due);
	if (t)
		due = s->mid_round ? allowed : later(allowed, s->round_due);
	if (TAILQ_FIRST(&s->backlog) && retry_due <= now) {
		retry(r, TAILQ_FIRST(&s->backlog));
	} else if (due <= now) {
		advance_round(r, now);
		send_probe(r, t, clock_now());
	} else {
		return earlier(earlier(due, retry_due),
			       earlier(end, window_next_expiry(r)));
	}
	return now;
}

static void pump(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct run *r = ctx;
	int64_t now, wake;
	int steps = 0;

	/*
	 * A client may run the event loop again to clean up after the run, and
	 * no probe may be sent then.
	 */
	if (r->over)
		return;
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

void schedule_init(struct run *r)
{
	TAILQ_INIT(&r->schedule.backlog);
	r->timer = evtimer_new(r->c.base, pump, r);
	if (!r->timer)
		die("out of memory");
}

void schedule_start(struct run *r)
{
	struct client_options *o = &r->c.opt;
	bool several = r->c.target_count > 1 || o->survey || r->c.reload;

	if (!o->rate && o->interval && several)
		o->rate = r->c.def->rate;
	/*
	 * The bucket holds 10 ms worth of probes, so that the loop can catch up
	 * after waking late.
	 */
	if (o->rate)
		r->schedule.rate = rate_make(o->rate, SEC, 1 + o->rate / 100);
	r->started = r->schedule.round_due = clock_now();
	run_wake(r);
}

void schedule_forget(struct run *r, struct target *t, size_t index)
{
	if (t->in_backlog)
		leave_backlog(&r->schedule, t);
	if (index < r->schedule.cursor)
		r->schedule.cursor--;
}

void target_resume(struct client *c, struct target *t)
{
	struct run *r = run_of(c);
	struct schedule *s = &r->schedule;
	int64_t now = clock_now();

	t->stopped = false;
	/*
	 * The local error that stopped the target no longer holds, so its
	 * result is unknown again. A watch keeps any state that it has shown.
	 */
	if (t->result == RESULT_LOCAL &&
	    !(t->watch && t->watch->state.status)) {
		t->result = RESULT_SILENT;
		t->status = NULL;
	}
	reconsider(s);
	/*
	 * If no round is under way or planned, the rounds start afresh from
	 * now. Otherwise the backlog gives the target a probe out of turn.
	 */
	if (!r->started || (!s->mid_round && s->round_due <= now))
		s->round_due = now;
	else if (!t->in_backlog)
		enter_backlog(s, t);
	run_wake(r);
}

void probe_repeat(struct client *c, struct probe *probe)
{
	struct target *t = probe->target;
	struct run *r = run_of(c);

	probe_withdraw(r, probe);
	if (!t->in_backlog)
		enter_backlog(&r->schedule, t);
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

void client_hold(struct client *c)
{
	run_of(c)->holds++;
}

void client_release(struct client *c)
{
	run_of(c)->holds--;
	run_wake(run_of(c));
}
