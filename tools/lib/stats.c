// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include "lib/stats.h"

void stats_add(struct stats *s, int64_t rtt)
{
	stats_merge(s, &(struct stats){ .received = 1,
					.min = rtt,
					.max = rtt,
					.mean = rtt });
}

/*
 * The variance is kept as squared distances from the mean, because a plain sum
 * of squares would lose precision.
 */
void stats_merge(struct stats *into, const struct stats *from)
{
	double step = from->mean - into->mean, share;

	into->sent += from->sent;
	into->duplicates += from->duplicates;
	into->errors += from->errors;
	into->pending += from->pending;
	into->unsent += from->unsent;
	if (!from->received)
		return;
	if (!into->received || from->min < into->min)
		into->min = from->min;
	if (!into->received || from->max > into->max)
		into->max = from->max;
	share = (double)from->received / (into->received + from->received);
	into->squares += from->squares + step * step * into->received * share;
	into->mean += step * share;
	into->received += from->received;
}

int64_t stats_mdev(const struct stats *s)
{
	return s->received ? llround(sqrt(s->squares / s->received)) : 0;
}

uint64_t stats_settled(const struct stats *s)
{
	uint64_t others = s->pending + s->unsent;

	return s->sent > others ? s->sent - others : 0;
}

double stats_loss(const struct stats *s)
{
	uint64_t settled = stats_settled(s);

	return settled > s->received ?
		       (double)(settled - s->received) / settled :
		       0;
}
