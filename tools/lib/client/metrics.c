// SPDX-License-Identifier: GPL-2.0
/* --prometheus. Each run starts from zero, so the counts are gauges. */
#include "lib/client/private.h"
#include "lib/prom.h"

enum metric {
	SENT,
	RECEIVED,
	DUPLICATES,
	ERRORS,
	PENDING,
	LOSS,
	RTT_MIN,
	RTT_AVG,
	RTT_MAX,
	RTT_MDEV,
	UP,
	RESULT,
	METRICS
};

static const struct {
	const char *name, *help;
} metrics[METRICS] = {
	[SENT] = { "xecho_probes_sent", "Probes sent." },
	[RECEIVED] = { "xecho_probes_received", "Probes that got a reply." },
	[DUPLICATES] = { "xecho_probe_duplicates", "Duplicate replies." },
	[ERRORS] = { "xecho_probe_errors",
		     "Probes that got an error instead." },
	[PENDING] = { "xecho_probes_pending",
		      "Probes still in flight at the end." },
	[LOSS] = { "xecho_probe_loss_ratio", "Share of probes with no reply." },
	[RTT_MIN] = { "xecho_rtt_min_seconds", "Shortest round trip." },
	[RTT_AVG] = { "xecho_rtt_avg_seconds", "Mean round trip." },
	[RTT_MAX] = { "xecho_rtt_max_seconds", "Longest round trip." },
	[RTT_MDEV] = { "xecho_rtt_mdev_seconds",
		       "Standard deviation of the round trips." },
	[UP] = { "xecho_target_up", "1 if the target answered and is up." },
	[RESULT] = { "xecho_target_result",
		     "0 up, 1 no answer, 2 local error, 3 down, 4 error." },
};

static void show_samples(struct run *r, enum metric m, const struct target *t)
{
	bool whole_target = m >= UP;

	for (unsigned int i = 0; i < (whole_target ? 1 : r->channels); i++) {
		const char *channel = whole_target ? NULL :
						     r->c.def->channels[i];
		const struct stats *s = &t->stats[i];
		const double values[METRICS] = {
			[SENT] = s->sent,
			[RECEIVED] = s->received,
			[DUPLICATES] = s->duplicates,
			[ERRORS] = s->errors,
			[PENDING] = s->pending,
			[LOSS] = stats_loss(s),
			[RTT_MIN] = (double)s->min / SEC,
			[RTT_AVG] = (double)(int64_t)s->mean / SEC,
			[RTT_MAX] = (double)s->max / SEC,
			[RTT_MDEV] = (double)stats_mdev(s) / SEC,
			[UP] = t->result == RESULT_UP,
			[RESULT] = t->result,
		};

		/*
		 * Without a reply there is no round trip. The sample is left
		 * out, because 0 would look like a fast path.
		 */
		if (m >= RTT_MIN && m <= RTT_MDEV && !s->received)
			continue;
		/* The same goes for the loss while no probe's fate is known. */
		if (m == LOSS && !stats_settled(s))
			continue;
		prom_real(stdout, metrics[m].name,
			  PROM_LABELS("tool", r->c.def->usage.name, "target",
				      t->name, "channel", channel),
			  values[m]);
	}
}

/*
 * Every series names its target, so that the output files of runs with
 * different targets can be collected together without duplicate series.
 */
void show_metrics(struct run *r)
{
	for (enum metric m = 0; m < METRICS; m++) {
		prom_header(stdout, metrics[m].name, "gauge", metrics[m].help);
		for (size_t i = 0; i < r->c.target_count; i++)
			if (!r->c.targets[i]->hidden)
				show_samples(r, m, r->c.targets[i]);
	}
	if (r->c.def->metrics)
		r->c.def->metrics(&r->c, stdout);
	output_check(r);
}
