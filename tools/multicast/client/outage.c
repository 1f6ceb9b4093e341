// SPDX-License-Identifier: GPL-2.0
#include "multicast/client/outage.h"
#include "multicast/client/remote.h"
#include "multicast/client/request.h"
#include "multicast/client/tree.h"

/* Fewer missing multicast replies in a row are ordinary loss. */
#define OUTAGE 3
/* The first missing reply gets this much longer than the path calls for. */
#define FIRST_MARGIN SEC
/* The reply that makes them an OUTAGE only needs time to arrive. */
#define LAST_MARGIN (100 * MSEC)
/* More than an OUTAGE needs, since some may be lost on the way to the server. */
#define CONTROLS_MAX 4

static int64_t slowest(const struct remote *r)
{
	return r->target->stats[MULTICAST].max;
}

/*
 * A deadline or a signal may end the run before a reply has timed out. So a
 * reply is overdue too once it is far slower than any multicast reply so far.
 */
static bool is_overdue(const struct remote *r, int64_t sent, int64_t margin)
{
	int64_t age = clock_now() - sent;

	return age > slowest(r) &&
	       (age >= r->m->c->opt.timeout || age >= 2 * slowest(r) + margin);
}

bool outage_is_suspected(const struct remote *r)
{
	return r->outage.missed &&
	       is_overdue(r, r->outage.first_sent, FIRST_MARGIN);
}

bool outage_is_certain(const struct remote *r)
{
	const struct outage *o = &r->outage;

	/* A new join excuses the replies that went missing after it. */
	if (tree_is_awaited(r) && r->tree.began < o->last_sent)
		return false;
	return o->missed >= OUTAGE && outage_is_suspected(r) &&
	       is_overdue(r, o->last_sent, LAST_MARGIN);
}

static void count_missed(struct outage *o, int64_t sent)
{
	if (!o->missed++)
		o->first_sent = sent;
	if (o->missed <= OUTAGE)
		o->last_sent = sent;
}

static void search_once(struct remote *r)
{
	if (!r->outage.searched)
		tree_search(r);
	r->outage.searched = true;
}

static void wait_for_replies(struct remote *r)
{
	timer_set(r->outage.timer, REPEAT_INTERVAL + 2 * slowest(r));
}

static void on_timer(int fd UNUSED, short what UNUSED, void *ctx)
{
	struct remote *r = ctx;
	struct outage *o = &r->outage;
	struct client *c = r->m->c;

	/* If this process was held up, the reply may be in the socket. */
	c->def->poll(c);
	if (!o->holds_run)
		return;
	if (o->missed >= OUTAGE || o->controls == CONTROLS_MAX ||
	    r->phase != PHASE_PING) {
		remote_hold_run(r, &o->holds_run, false);
		return;
	}
	if (!tree_is_awaited(r)) {
		search_once(r);
		o->controls++;
		o->control_sent = clock_now();
		request_control(r, c->opt.size);
	}
	wait_for_replies(r);
}

void outage_update(struct remote *r, struct probe *probe)
{
	uint64_t newest = r->figures.newest_multicast;
	struct outage *o = &r->outage;
	struct flight *f = probe->data;

	/* Once a control has had its multicast reply, older probes prove nothing. */
	if (!newest || probe->seq <= newest || (o->controls && !o->missed))
		return;
	if (f->answered[UNICAST] && f->missed_after != newest) {
		f->missed_after = newest;
		count_missed(o, probe->sent);
	}
	if (outage_is_certain(r))
		search_once(r);
	if (o->missed && o->missed < OUTAGE && !o->holds_run && !o->controls &&
	    !r->m->c->opt.watch && target_is_done(r->m->c, r->target)) {
		remote_hold_run(r, &o->holds_run, true);
		wait_for_replies(r);
	}
}

void outage_end(struct remote *r)
{
	r->outage.missed = 0;
	r->outage.control_sent = 0;
	r->outage.searched = false;
	remote_hold_run(r, &r->outage.holds_run, false);
}

void outage_control_came(struct remote *r, enum leg leg)
{
	struct outage *o = &r->outage;

	if (leg == MULTICAST && o->controls) {
		outage_end(r);
	} else if (o->control_sent) {
		count_missed(o, o->control_sent);
		o->control_sent = 0;
	}
}

void outage_init(struct remote *r)
{
	r->outage.timer = timer_new(r->m->c, on_timer, r);
}

void outage_free(struct remote *r)
{
	event_free(r->outage.timer);
}
