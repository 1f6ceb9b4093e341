// SPDX-License-Identifier: GPL-2.0
/*
 * A bucket is stored as one time, up to which its budget has been spent. Each
 * answer moves that time on by its cost. It may run up to one second ahead of
 * the clock, so a burst is one second's worth of answers.
 *
 * Sources are not stored. Each hashes to two buckets and is judged by the
 * emptier (a count-min sketch), so a quiet source is taken for a noisy one
 * only if it shares both.
 *
 * The last quarter of the total's burst is a reserve. A source that has used
 * half of its own burst is called noisy, and may not draw on the reserve. So
 * even a source that may use the whole rate leaves room for the others.
 *
 * A CPU draws a batch of answers at a time and counts this credit down on its
 * own, so that at high rates few requests write a shared cache line. A source's
 * credit is indexed by its first bucket alone, so another source with the same
 * first bucket may spend it. A batch is small enough that the source that drew
 * it then still gets CREDIT_SHARE answers a second.
 */
#include <linux/export.h>
#include <linux/jiffies.h>

#include "gfp.h"
#include "rate.h"

/* Time is in fractions of a jiffy. At HZ=1000, it overflows after 17 years. */
#define TIME_SHIFT 24
#define SECOND ((s64)HZ << TIME_SHIFT)

/* The batches of all CPUs together are at most 1/CREDIT_SHARE of a burst. */
#define CREDIT_SHARE 64

static struct xecho_rate make_rate(u32 per_second)
{
	u32 batch = per_second / CREDIT_SHARE / num_possible_cpus();

	return (struct xecho_rate){
		.cost = max_t(s64, div_u64(SECOND, per_second), 1),
		.batch = clamp_t(u32, batch, 1, XECHO_CREDIT_MAX),
	};
}

struct xecho_limiter *xecho_limiter_new(u32 total, u32 per_source)
{
	struct xecho_limiter *limiter;

	limiter = kzalloc(sizeof(*limiter), XECHO_GFP);
	if (!limiter)
		return NULL;
	limiter->credit = alloc_percpu_gfp(struct xecho_credit, XECHO_GFP);
	limiter->source_spent = kvcalloc(2, sizeof(*limiter->source_spent),
					 XECHO_GFP);
	if (!limiter->credit || !limiter->source_spent) {
		xecho_limiter_free(limiter);
		return NULL;
	}
	xecho_hash_key_init(&limiter->hash_key);
	limiter->total = make_rate(total);
	limiter->source = make_rate(per_source);
	limiter->epoch = get_jiffies_64();
	return limiter;
}
EXPORT_SYMBOL_GPL(xecho_limiter_new);

void xecho_limiter_free(struct xecho_limiter *limiter)
{
	if (!limiter)
		return;
	kvfree(limiter->source_spent);
	free_percpu(limiter->credit);
	kfree(limiter);
}
EXPORT_SYMBOL_GPL(xecho_limiter_free);

static s64 limiter_now(const struct xecho_limiter *limiter)
{
	return (get_jiffies_64() - limiter->epoch) << TIME_SHIFT;
}

static void raise_to(atomic64_t *bucket, s64 time)
{
	s64 seen = atomic64_read(bucket);

	while (seen < time && !atomic64_try_cmpxchg(bucket, &seen, time))
		;
}

/* Returns the new credit, or 0 if the source has no budget. */
static u8 draw_source(struct xecho_limiter *limiter, u64 hash)
{
	u32 slots = hash >> (64 - 2 * XECHO_RATE_BITS);
	atomic64_t *low = &limiter->source_spent[0][slots / XECHO_RATE_SLOTS];
	atomic64_t *high = &limiter->source_spent[1][slots % XECHO_RATE_SLOTS];
	s64 cost = limiter->source.cost * limiter->source.batch;
	s64 now = limiter_now(limiter);
	s64 seen, from;
	bool noisy;

	if (atomic64_read(low) > atomic64_read(high))
		swap(low, high);
	seen = atomic64_read(low);
	do {
		from = max(seen, now);
		if (from + cost > now + SECOND)
			return 0;
	} while (!atomic64_try_cmpxchg(low, &seen, from + cost));
	raise_to(high, from + cost);
	noisy = from > now && from + cost > now + SECOND / 2;
	return limiter->source.batch | (noisy ? XECHO_CREDIT_NOISY : 0);
}

static u8 draw_total(struct xecho_limiter *limiter, bool noisy)
{
	s64 seen = atomic64_read(&limiter->total_spent);
	s64 now = limiter_now(limiter);
	s64 until;
	u8 batch;

	do {
		s64 from = max(seen, now);
		/* An idle bucket serves anyone, even at one answer a second. */
		bool reserve = from > now &&
			       from + limiter->total.cost *
						       limiter->total.batch >
				       now + SECOND * 3 / 4;

		/*
		 * Any source can spend a CPU's credit, even a noisy one. So the
		 * reserve is drawn one answer at a time, which leaves no
		 * credit.
		 */
		batch = reserve ? 1 : limiter->total.batch;
		until = from + limiter->total.cost * batch;
		if ((reserve && noisy) || until > now + SECOND)
			return 0;
	} while (!atomic64_try_cmpxchg(&limiter->total_spent, &seen, until));
	return batch;
}

/* xecho_limiter_take() for a CPU that is out of either kind of credit. */
enum xecho_verdict xecho_limiter_draw(struct xecho_limiter *limiter, u64 hash)
{
	struct xecho_credit *credit = this_cpu_ptr(limiter->credit);
	u8 *own = xecho_source_credit(credit, hash);

	if (!(*own & XECHO_CREDIT_MAX)) {
		*own = draw_source(limiter, hash);
		if (!*own)
			return XECHO_VERDICT_SOURCE_RATE;
	}
	/*
	 * The source pays even if the total rate then refuses the request.
	 * Otherwise a flooding source would never become noisy.
	 */
	--*own;
	if (!credit->total) {
		credit->total = draw_total(limiter, *own & XECHO_CREDIT_NOISY);
		if (!credit->total)
			return XECHO_VERDICT_TOTAL_RATE;
	}
	credit->total--;
	return XECHO_VERDICT_ANSWERED;
}
EXPORT_SYMBOL_GPL(xecho_limiter_draw);

void xecho_limiter_refund(struct xecho_limiter *limiter,
			  const struct xecho_prefix *source,
			  enum xecho_verdict verdict)
{
	u64 hash = xecho_prefix_hash(source, &limiter->hash_key);
	struct xecho_credit *credit = this_cpu_ptr(limiter->credit);

	if (verdict == XECHO_VERDICT_ANSWERED ||
	    verdict == XECHO_VERDICT_TOTAL_RATE)
		++*xecho_source_credit(credit, hash);
	if (verdict == XECHO_VERDICT_ANSWERED)
		credit->total++;
}
EXPORT_SYMBOL_GPL(xecho_limiter_refund);
