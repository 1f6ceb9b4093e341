/* SPDX-License-Identifier: GPL-2.0 */
/* The rate limiter: a total and a per-source rate, in fixed memory. */
#ifndef _XECHO_RATE_H
#define _XECHO_RATE_H

#include <linux/atomic.h>
#include <linux/percpu.h>
#include <linux/xecho.h>

#include "prefix.h"

#define XECHO_RATE_BITS 11
#define XECHO_RATE_SLOTS (1 << XECHO_RATE_BITS)
/*
 * A source's credit is one byte: a count of answers, and a flag that says that
 * the source is noisy. rate.c explains both.
 */
#define XECHO_CREDIT_MAX 127
#define XECHO_CREDIT_NOISY 128

struct xecho_rate {
	/* The time that one answer adds to a bucket. */
	s64 cost;
	/* How many answers a CPU draws at a time. */
	u8 batch;
};

/* Answers that one CPU has drawn from the buckets and not yet given. */
struct xecho_credit {
	u8 total;
	u8 source[XECHO_RATE_SLOTS];
};

struct xecho_limiter {
	struct xecho_credit __percpu *credit;
	struct xecho_hash_key hash_key;
	struct xecho_rate total;
	struct xecho_rate source;
	u64 epoch;
	atomic64_t (*source_spent)[XECHO_RATE_SLOTS];
	atomic64_t total_spent ____cacheline_aligned_in_smp;
};

/* Answers a second; neither is 0. Returns NULL when out of memory. */
struct xecho_limiter *xecho_limiter_new(u32 total, u32 per_source);
void xecho_limiter_free(struct xecho_limiter *limiter);

/* The credit of the source with this @hash, indexed by its first bucket. */
static inline u8 *xecho_source_credit(struct xecho_credit *credit, u64 hash)
{
	return &credit->source[hash >> (64 - XECHO_RATE_BITS)];
}

enum xecho_verdict xecho_limiter_draw(struct xecho_limiter *limiter, u64 hash);

/* Undoes the xecho_limiter_take() that gave @verdict. BH must have stayed off. */
void xecho_limiter_refund(struct xecho_limiter *limiter,
			  const struct xecho_prefix *source,
			  enum xecho_verdict verdict);

/* Needs BH off. Returns "answered" if there is budget, else which ran out. */
static __always_inline enum xecho_verdict
xecho_limiter_take(struct xecho_limiter *limiter,
		   const struct xecho_prefix *source)
{
	u64 hash = xecho_prefix_hash(source, &limiter->hash_key);
	struct xecho_credit *credit = this_cpu_ptr(limiter->credit);
	u8 *own = xecho_source_credit(credit, hash);

	if (unlikely(!(*own & XECHO_CREDIT_MAX) || !credit->total))
		return xecho_limiter_draw(limiter, hash);
	--*own;
	credit->total--;
	return XECHO_VERDICT_ANSWERED;
}

#endif /* _XECHO_RATE_H */
