// SPDX-License-Identifier: GPL-2.0
/* Judging: the thresholds, the worst of the targets, and the exit code. */
#include "lib/client/private.h"

/* A loss of exactly the limit must not exceed it by a rounding error. */
#define ROUNDING 1e-9

bool thresholds_given(const struct thresholds *limit)
{
	return limit->loss_percent >= 0 || limit->rtt >= 0;
}

const char *thresholds_exceeded(const struct thresholds *limit,
				const struct stats *s)
{
	if (limit->loss_percent >= 0 &&
	    100 * stats_loss(s) > limit->loss_percent + ROUNDING)
		return "too much loss";
	if (limit->rtt >= 0 && s->received && s->mean > limit->rtt)
		return "too slow";
	return NULL;
}

struct stats judged_stats(const struct run *r, const struct target *t,
			  unsigned int channel)
{
	struct stats s = t->stats[channel];

	if (channel == last_channel(r))
		s.sent -= t->warm_up < s.sent ? t->warm_up : s.sent;
	return s;
}

const char *target_exceeds(const struct run *r, const struct target *t,
			   const struct thresholds *limit)
{
	const char *excess = NULL;

	for (unsigned int i = 0; i < r->channels && !excess; i++) {
		struct stats s = judged_stats(r, t, i);

		excess = thresholds_exceeded(limit, &s);
	}
	return excess;
}

int result_rank(enum result result)
{
	static const int ranks[RESULTS] = {
		[RESULT_UP] = 0,     [RESULT_DOWN] = 1,	 [RESULT_ERROR] = 2,
		[RESULT_SILENT] = 3, [RESULT_LOCAL] = 4,
	};

	return ranks[result];
}

bool target_is_undecided(const struct target *t)
{
	return t->result == RESULT_SILENT && !t->status &&
	       (t->watch || !stats_settled(&t->stats[0]));
}

const char *target_status(const struct target *t)
{
	if (!target_is_undecided(t))
		return t->status ?: NO_ANSWER;
	return t->stats[0].sent ? "pending" : "not probed";
}

bool target_is_shown(const struct run *r, const struct target *t)
{
	enum side side = t->result == RESULT_UP ? SIDE_UP : SIDE_DOWN;

	return !t->hidden && (!r->c.opt.shown || r->c.opt.shown == side);
}

struct totals totals_now(const struct run *r)
{
	struct totals sum = { .result = RESULT_SILENT };

	for (size_t i = 0; i < r->c.target_count; i++) {
		const struct target *t = r->c.targets[i];

		if (t->hidden)
			continue;
		if (!sum.targets++ ||
		    result_rank(t->result) > result_rank(sum.result))
			sum.result = t->result;
		stats_merge(&sum.stats, &t->stats[0]);
		sum.by_result[t->result]++;
		sum.undecided += target_is_undecided(t);
	}
	if (r->concluded)
		sum.result = r->conclusion;
	return sum;
}

struct totals totals_final(struct run *r)
{
	/* A watch has judged its targets as it went. */
	for (size_t i = 0; !r->c.opt.watch && i < r->c.target_count; i++) {
		struct target *t = r->c.targets[i];
		const char *excess = target_exceeds(r, t, &r->c.opt.max);

		if (r->abort_reason && !t->decided_sent) {
			t->result = r->conclusion;
		} else if (t->result == RESULT_UP && excess) {
			t->result = RESULT_DOWN;
			t->status = excess;
		}
	}
	return totals_now(r);
}

int exit_code(const struct run *r, enum result result)
{
	if (r->until_met)
		return 0;
	/*
	 * The state that --until names was not reached, and 0 would tell a
	 * script that it was.
	 */
	return r->c.opt.until && result == RESULT_UP ? RESULT_SILENT : result;
}
