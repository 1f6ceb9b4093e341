// SPDX-License-Identifier: GPL-2.0
/* A target's newest probes, and the figures that are taken from them. */
#include <math.h>
#include <stdlib.h>
#include "lib/client/private.h"

void history_set(struct history *h, uint64_t seq, float sample)
{
	if (seq + HISTORY_MAX <= h->newest)
		return;
	if (seq > h->newest + HISTORY_MAX)
		h->newest = seq - HISTORY_MAX;
	while (h->newest < seq)
		h->samples[++h->newest % HISTORY_MAX] = SAMPLE_PENDING;
	h->samples[seq % HISTORY_MAX] = sample;
}

size_t history_settled(const struct history *h, float out[HISTORY_MAX])
{
	uint64_t seq = h->newest > HISTORY_MAX ? h->newest - HISTORY_MAX : 0;
	size_t count = 0;

	while (seq++ < h->newest)
		if (h->samples[seq % HISTORY_MAX] != SAMPLE_PENDING)
			out[count++] = h->samples[seq % HISTORY_MAX];
	return count;
}

struct stats history_stats(const struct history *h)
{
	float samples[HISTORY_MAX];
	size_t count = history_settled(h, samples);
	struct stats s = { .sent = count };

	for (size_t i = 0; i < count; i++)
		if (samples[i] >= 0)
			stats_add(&s, samples[i]);
	return s;
}

static int ascending(const void *a, const void *b)
{
	float x = *(const float *)a, y = *(const float *)b;

	return (x > y) - (x < y);
}

/* Jitter is the mean difference between one round trip and the next. */
struct spread history_spread(const struct history *h)
{
	struct spread spread = { -1, -1, -1 };
	float rtts[HISTORY_MAX];
	size_t settled = history_settled(h, rtts), count = 0;
	double steps = 0;

	if (settled)
		spread.last = rtts[settled - 1];
	for (size_t i = 0; i < settled; i++)
		if (rtts[i] >= 0)
			rtts[count++] = rtts[i];
	if (!count)
		return spread;
	for (size_t i = 1; i < count; i++)
		steps += fabsf(rtts[i] - rtts[i - 1]);
	if (count > 1)
		spread.jitter = steps / (count - 1);
	qsort(rtts, count, sizeof(*rtts), ascending);
	spread.p95 = rtts[(95 * count + 99) / 100 - 1];
	return spread;
}
