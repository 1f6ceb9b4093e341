// SPDX-License-Identifier: GPL-2.0
#define CREATE_TRACE_POINTS
#include "trace.h"

EXPORT_TRACEPOINT_SYMBOL_GPL(xecho_verdict);

void xecho_trace(const struct xecho_request *req, enum xecho_verdict verdict)
{
	trace_xecho_verdict(req, verdict);
}
EXPORT_SYMBOL_GPL(xecho_trace);
