// SPDX-License-Identifier: GPL-2.0
#include "request.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

void xecho_account(const struct xecho_request *req, enum xecho_verdict verdict)
{
	const struct xecho_state *state = req->state;
	enum xecho_proto proto = xecho_kinds_proto(req->kinds);

	local64_inc(&this_cpu_ptr(state->stats)->requests[proto][verdict]);
	if (likely(req->link)) {
		struct xecho_link_counters *counters =
			this_cpu_ptr(req->link->stats->counters);

		local64_inc(verdict ? &counters->silent : &counters->answered);
	}
	if (req->rule)
		local64_inc(xecho_policy_counter(state->policy, req->rule,
						 smp_processor_id()));
	trace_xecho_verdict(req, verdict);
}
EXPORT_SYMBOL_GPL(xecho_account);
