// SPDX-License-Identifier: GPL-2.0
#include "multicast/client/membership.h"
#include "multicast/client/remote.h"
#include "multicast/client/request.h"
#include "multicast/client/tree.h"

/* A tree through several routers can take some five seconds. */
#define TREE_PATIENCE (6 * SEC)
/* After this long without multicast, scouts and controls look for a reason. */
#define DOUBT_AFTER (2500 * MSEC)
#define TICK (100 * MSEC)
/* No link needs to fragment a reply to a request of this size. */
#define SMALL_REQUEST 512

bool tree_is_awaited(const struct remote *r)
{
	return clock_now() < r->tree.due;
}

/* Whether the schedule leaves more than a second after this probe. */
static bool is_followed_by_gap(const struct remote *r)
{
	const struct client *c = r->m->c;

	return c->opt.interval > REPEAT_INTERVAL ||
	       target_is_done(c, r->target);
}

static void repeat_answered(struct remote *r)
{
	struct probe *probe = probe_find(r->m->c, r->tree.answered_id);

	if (probe && probe->target == r->target)
		request_repeat(r, probe);
}

/* The last probe may be lost, or be over the rate, and so cannot hold the run. */
static void update_hold(struct remote *r)
{
	remote_hold_run(r, &r->tree.holds_run,
			r->tree.unicast_came && tree_is_awaited(r));
}

static void check_size(struct remote *r, int64_t now)
{
	struct tree *t = &r->tree;

	if (r->m->c->opt.size <= SMALL_REQUEST || t->control_came[MULTICAST] ||
	    now - t->control_sent < REPEAT_INTERVAL)
		return;
	t->control_sent = now;
	request_control(r, 0);
}

static void start_scouting(struct remote *r, int64_t until)
{
	if (!r->tree.scouts_end)
		membership_send_scouts(r);
	r->tree.scouts_end = until;
}

static void stop_scouting(struct remote *r)
{
	membership_recall_scouts(r);
	r->tree.scouts_end = 0;
}

static void on_tick(int fd UNUSED, short what UNUSED, void *ctx)
{
	struct remote *r = ctx;
	struct tree *t = &r->tree;
	int64_t now = clock_now();

	if (now < t->due && t->unicast_came && r->phase == PHASE_PING) {
		if (is_followed_by_gap(r) &&
		    now - r->last_sent >= REPEAT_INTERVAL)
			repeat_answered(r);
		if (now - t->began >= DOUBT_AFTER) {
			start_scouting(r, t->due);
			check_size(r, now);
		}
	}
	if (now >= t->scouts_end)
		stop_scouting(r);
	update_hold(r);
	if (now < t->due || t->scouts_end)
		timer_set(t->timer, TICK);
}

void tree_expect(struct remote *r)
{
	struct tree *t = &r->tree;

	t->began = clock_now();
	t->due = t->began + TREE_PATIENCE;
	t->unicast_came = false;
	t->cut_short = 0;
	timer_set(t->timer, TICK);
}

void tree_unicast_came(struct remote *r, struct probe *probe, int64_t rtt)
{
	struct client *c = r->m->c;
	struct tree *t = &r->tree;
	int64_t now = clock_now();

	if (now >= t->due)
		return;
	/* On a slow path, the join and the replies are slow too. */
	if (!t->unicast_came)
		t->due += 2 * rtt;
	t->unicast_came = true;
	t->answered_id = probe->id;
	t->rtt = rtt;
	update_hold(r);
	/*
	 * Keep the probe open until the wait ends if it will be repeated, or in
	 * a watch, which would report its timeout as a change of state.
	 */
	if ((is_followed_by_gap(r) || c->opt.watch) &&
	    t->due > probe->sent + c->opt.timeout)
		probe_extend(c, probe, t->due - now);
}

void tree_multicast_came(struct remote *r)
{
	r->tree.due = 0;
	stop_scouting(r);
	update_hold(r);
}

void tree_control_came(struct remote *r, enum leg leg)
{
	struct tree *t = &r->tree;
	int64_t now = clock_now();
	/* This leaves time for a second repeat, if the first is over the rate. */
	int64_t needed = now + 3 * REPEAT_INTERVAL / 2 + 2 * t->rtt;

	if (!t->control_sent || t->control_came[leg])
		return;
	t->control_came[leg] = now;
	if (leg == UNICAST || r->figures.first_multicast ||
	    r->phase != PHASE_PING)
		return;
	if (t->due < needed)
		t->due = needed;
	update_hold(r);
	timer_set(t->timer, TICK);
	repeat_answered(r);
}

void tree_request_answered(struct remote *r, int64_t sent)
{
	struct tree *t = &r->tree;

	if (t->control_came[MULTICAST] && sent > t->control_sent &&
	    !t->large_came)
		t->large_came = clock_now();
}

bool tree_drops_large(const struct remote *r)
{
	const struct tree *t = &r->tree;

	return t->large_came && clock_now() - t->large_came > t->rtt + TICK;
}

void tree_search(struct remote *r)
{
	int64_t interval = r->m->c->opt.interval;

	start_scouting(r, clock_now() + interval + TREE_PATIENCE);
	timer_set(r->tree.timer, TICK);
}

void tree_init(struct remote *r)
{
	r->tree.timer = timer_new(r->m->c, on_tick, r);
}

void tree_free(struct remote *r)
{
	event_free(r->tree.timer);
}
