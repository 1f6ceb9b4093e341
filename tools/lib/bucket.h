/* SPDX-License-Identifier: GPL-2.0 */
/* A token bucket in eight bytes. A zeroed one is full. */
#ifndef XECHO_LIB_BUCKET_H
#define XECHO_LIB_BUCKET_H

#include "lib/util.h"

struct bucket {
	int64_t full_at;
};

/* Any number of buckets may share a rate. A zeroed rate is no limit. */
struct rate {
	int64_t cost; /* the time in which one token comes back */
	int64_t depth; /* the time in which an empty bucket fills */
};

/* @count (at least 1) tokens each @period, and up to @burst at once. */
static inline struct rate rate_make(uint32_t count, int64_t period,
				    uint32_t burst)
{
	struct rate rate = { .cost = period / count };

	if (__builtin_mul_overflow(rate.cost, burst, &rate.depth))
		rate.depth = INT64_MAX;
	return rate;
}

static inline bool bucket_is_full(const struct bucket *b, int64_t now)
{
	return b->full_at <= now;
}

/* Takes no token, so that a caller can check several buckets first. */
static inline bool bucket_ready(const struct bucket *b, const struct rate *rate,
				int64_t now)
{
	return !rate->cost || bucket_is_full(b, now) ||
	       b->full_at - now <= rate->depth - rate->cost;
}

static inline bool bucket_take(struct bucket *b, const struct rate *rate,
			       int64_t now)
{
	if (!bucket_ready(b, rate, now))
		return false;
	b->full_at = (bucket_is_full(b, now) ? now : b->full_at) + rate->cost;
	return true;
}

#endif
