/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Admitting and counting a request, for every protocol. All of it runs under
 * RCU with BH off. The verdict "answered" from a step means "go on".
 */
#ifndef _XECHO_REQUEST_H
#define _XECHO_REQUEST_H

#include <linux/tracepoint-defs.h>

#include "link.h"
#include "rate.h"

struct xecho_request {
	const struct xecho_state *state;
	/* Where it came in; NULL if the state lacks that link. */
	const struct xecho_link *link;
	/* Set by xecho_admit_policy(); NULL before. */
	const struct xecho_line *rule;
	struct xecho_prefix source;
	u8 family; /* enum xecho_af */
	/*
	 * The request's enum xecho_kind. If the request does not say, this has
	 * the bit of each kind that it could be, and allowing any of them
	 * admits it.
	 */
	u8 kinds;
	u8 path; /* enum xecho_path */
};

static inline enum xecho_proto xecho_kinds_proto(unsigned int kinds)
{
	return kinds & XECHO_KIND_CLNP ? XECHO_PROTO_CLNP : XECHO_PROTO_PROBE;
}

/* Whether the protocol is on is the caller's to check. Counts nothing. */
static inline enum xecho_verdict xecho_admit_policy(struct xecho_request *req)
{
	/*
	 * An incomplete state might report that an existing link does not
	 * exist. It is better not to answer.
	 */
	if (unlikely(!req->link || READ_ONCE(req->state->incomplete)))
		return XECHO_VERDICT_NO_MEMORY;
	if (!(req->link->settings & XECHO_ACCEPT))
		return XECHO_VERDICT_NOT_ACCEPTED;
	req->rule = xecho_scope_rule(req->link->scope, req->family,
				     &req->source, req->kinds);
	return req->rule ? XECHO_VERDICT_ANSWERED : XECHO_VERDICT_NOT_ALLOWED;
}

/* Call this after the other checks, so a refused request uses no budget. */
static inline enum xecho_verdict
xecho_admit_rate(const struct xecho_request *req)
{
	struct xecho_limiter *limiter = req->state->limiter;

	return limiter ? xecho_limiter_take(limiter, &req->source) :
			 XECHO_VERDICT_ANSWERED;
}

/*
 * XDP may judge a request and then leave it to the stack after all. This gives
 * back the budget that @verdict took, so that the request does not pay twice.
 */
static inline void xecho_refund_rate(const struct xecho_request *req,
				     enum xecho_verdict verdict)
{
	if (req->state->limiter)
		xecho_limiter_refund(req->state->limiter, &req->source,
				     verdict);
}

DECLARE_TRACEPOINT(xecho_verdict);
void xecho_trace(const struct xecho_request *req, enum xecho_verdict verdict);

/* Counts the request and fires the tracepoint. Call it once per request. */
static inline void xecho_account(const struct xecho_request *req,
				 enum xecho_verdict verdict)
{
	const struct xecho_state *state = req->state;
	struct xecho_stats *stats = this_cpu_ptr(state->stats);
	enum xecho_proto proto = xecho_kinds_proto(req->kinds);

	local64_inc(&stats->requests[req->path][proto][verdict]);
	if (likely(req->link)) {
		struct xecho_link_counters *counters =
			this_cpu_ptr(req->link->stats->counters);

		local64_inc(verdict ? &counters->silent : &counters->answered);
	}
	if (req->rule)
		local64_inc(xecho_policy_counter(state->policy, req->rule,
						 smp_processor_id()));
	if (tracepoint_enabled(xecho_verdict))
		xecho_trace(req, verdict);
}

#endif /* _XECHO_REQUEST_H */
