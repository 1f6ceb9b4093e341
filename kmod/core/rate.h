/* SPDX-License-Identifier: GPL-2.0 */
/* The rate limiter: a total and a per-source rate, in fixed memory. */
#ifndef _XECHO_RATE_H
#define _XECHO_RATE_H

#include <linux/xecho.h>

#include "prefix.h"

struct xecho_limiter;

/* Answers a second; neither is 0. Returns NULL when out of memory. */
struct xecho_limiter *xecho_limiter_new(u32 total, u32 per_source);
void xecho_limiter_free(struct xecho_limiter *limiter);

/* Needs BH off. Returns "answered" if there is budget, else which ran out. */
enum xecho_verdict xecho_limiter_take(struct xecho_limiter *limiter,
				      const struct xecho_prefix *source);

#endif /* _XECHO_RATE_H */
