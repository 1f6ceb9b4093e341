// SPDX-License-Identifier: GPL-2.0
/*
 * The state of each target in a watch. It changes only in publish(), and the
 * log, the tables, the metrics and the exit code all read that one state.
 */
#include <stdlib.h>
#include <string.h>
#include "lib/client/private.h"

void watch_add(struct run *r, struct target *t)
{
	const struct client_options *o = &r->c.opt;

	if (!o->watch)
		return;
	t->watch = xcalloc(1, sizeof(*t->watch) +
				      r->channels * sizeof(*t->watch->buckets));
	if (o->live || thresholds_given(&o->max))
		t->watch->history = xcalloc(1, sizeof(struct history));
}

/*
 * Whether @state is the one that --until waits for. A failure of this host says
 * nothing about the target, so it counts as neither up nor down.
 */
static bool is_awaited(const struct run *r, struct state state)
{
	if (!r->c.opt.until || !state.status || state.result == RESULT_LOCAL)
		return false;
	return (state.result == RESULT_UP) == (r->c.opt.until == SIDE_UP);
}

void watch_remove(struct run *r, struct target *t)
{
	if (!t->watch)
		return;
	r->awaited -= is_awaited(r, t->watch->state);
	labels_release(t->watch->labels);
	free(t->watch->history);
	free(t->watch);
}

static struct state after_thresholds(const struct run *r, const struct watch *w)
{
	const struct thresholds *max = &r->c.opt.max;
	struct stats recent;
	const char *excess;

	if (w->heard.result != RESULT_UP || !thresholds_given(max))
		return w->heard;
	recent = history_stats(w->history);
	excess = thresholds_exceeded(max, &recent);
	return excess ? (struct state){ RESULT_DOWN, excess } : w->heard;
}

static void publish(struct run *r, struct target *t, uint64_t seq)
{
	struct watch *w = t->watch;
	struct state old = w->state, state;

	/*
	 * Once --until is met, the states are final. Further replies from the
	 * same read must not change them before the run ends.
	 */
	if (!w->heard.status || r->until_met)
		return;
	state = after_thresholds(r, w);
	if (old.status && old.result == state.result &&
	    !strcmp(old.status, state.status))
		return;
	w->state = state;
	w->changes += old.status != NULL;
	w->since = clock_wall();
	t->result = state.result;
	t->status = state.status;
	r->awaited -= is_awaited(r, old);
	r->awaited += is_awaited(r, state);
	show_change(r, t, seq, old.status);
	if (r->c.def->changed && !r->over)
		r->c.def->changed(&r->c, t);
}

static bool is_news(const struct watch *w, const struct probe *probe)
{
	return probe->seq > w->decided_seq;
}

static void remember(struct watch *w, const struct probe *probe, float sample)
{
	if (w->history)
		history_set(w->history, probe->seq, sample);
}

static void update(struct run *r, struct target *t, uint64_t seq)
{
	publish(r, t, seq);
	if (r->awaited == r->c.target_count && !r->abort_reason) {
		r->until_met = true;
		run_end(r);
	}
}

static const char *status_of(const struct run *r, const struct reply *reply)
{
	const char *status = r->c.def->channel_statuses[reply->channel];

	if (status && reply->result == RESULT_UP)
		return status;
	return reply->status ?: result_name(reply->result);
}

void watch_answer(struct run *r, const struct probe *probe,
		  const struct reply *reply, int64_t rtt)
{
	struct watch *w = probe->target->watch;

	if (!reply->failed)
		w->buckets[reply->channel][rtt_bucket(rtt)]++;
	if (reply->channel != last_channel(r) && !reply->failed)
		return;
	remember(w, probe, reply->failed ? SAMPLE_LOST : (float)rtt);
	/*
	 * An error report may have set the state for this probe already. A real
	 * answer to the same probe then replaces it.
	 */
	if (is_news(w, probe) ||
	    (probe->seq == w->decided_seq && probe->failed)) {
		w->decided_seq = probe->seq;
		w->misses = w->send_failures = 0;
		w->lateness = rtt > r->c.opt.timeout ? rtt : 0;
		w->heard = (struct state){ reply->result, status_of(r, reply) };
	}
	update(r, probe->target, probe->seq);
}

void watch_miss(struct run *r, const struct probe *probe, struct state state)
{
	struct watch *w = probe->target->watch;
	bool local = state.result == RESULT_LOCAL;
	uint64_t *count = local ? &w->send_failures : &w->misses;

	if (probe->answered & 1 << last_channel(r))
		return;
	if (probe->answered)
		state = (struct state){ RESULT_DOWN,
					r->c.def->channel_statuses[0] ?:
									"down" };
	if (!local && probe->seq > probe->target->warm_up)
		remember(w, probe, SAMPLE_LOST);
	if (is_news(w, probe) && ++*count >= r->c.opt.down_after) {
		w->heard = state;
		/*
		 * A late reply to an older probe may undo a timeout, but not an
		 * error. So only an error advances decided_seq.
		 */
		if (probe->failed)
			w->decided_seq = probe->seq;
	}
	update(r, probe->target, probe->seq);
}

/*
 * Probes already in flight are older than this state, so they cannot undo it.
 */
void target_report(struct client *c, struct target *t, enum result result,
		   const char *status)
{
	struct watch *w = t->watch;

	w->heard = (struct state){ result, status };
	w->decided_seq = t->seq;
	w->misses = w->send_failures = 0;
	update(run_of(c), t, t->seq + 1);
}

void watch_restore(struct run *r)
{
	for (size_t i = 0; r->c.opt.watch && i < r->c.target_count; i++) {
		struct target *t = r->c.targets[i];

		if (t->watch->state.status) {
			t->result = t->watch->state.result;
			t->status = t->watch->state.status;
		} else if (t->result != RESULT_LOCAL) {
			t->result = RESULT_SILENT;
			t->status = NULL;
		}
	}
}
