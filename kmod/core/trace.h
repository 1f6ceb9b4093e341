/* SPDX-License-Identifier: GPL-2.0 */
/* The tracepoint that reports the verdict on each request. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM xecho

#if !defined(_XECHO_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _XECHO_TRACE_H

#include <linux/tracepoint.h>

#include "request.h"

/* clang-format off */
#define XECHO_VERDICT_NAMES \
	EM(XECHO_VERDICT_ANSWERED, "answered") \
	EM(XECHO_VERDICT_OFF, "off") \
	EM(XECHO_VERDICT_NOT_ACCEPTED, "not-accepted") \
	EM(XECHO_VERDICT_NOT_ALLOWED, "not-allowed") \
	EM(XECHO_VERDICT_SOURCE_RATE, "source-rate") \
	EM(XECHO_VERDICT_TOTAL_RATE, "total-rate") \
	EM(XECHO_VERDICT_TRUNCATED, "truncated") \
	EM(XECHO_VERDICT_BAD_CHECKSUM, "bad-checksum") \
	EM(XECHO_VERDICT_NOT_UNICAST, "not-unicast") \
	EM(XECHO_VERDICT_IPSEC, "ipsec") \
	EM(XECHO_VERDICT_OTHER_DOMAIN, "other-domain") \
	EM(XECHO_VERDICT_NO_ROUTE, "no-route") \
	EM(XECHO_VERDICT_TOO_BIG, "too-big") \
	EM(XECHO_VERDICT_NO_MEMORY, "no-memory") \
	EM(XECHO_VERDICT_OUTPUT_DROPPED, "output-dropped") \
	EMe(XECHO_VERDICT_UNKNOWN_ORIGIN, "unknown-origin")

#define XECHO_KIND_NAMES \
	EM(XECHO_KIND_NAME, "name") \
	EM(XECHO_KIND_INDEX, "index") \
	EM(XECHO_KIND_ADDRESS, "address") \
	EM(XECHO_KIND_NEIGHBOR, "neighbor") \
	EMe(XECHO_KIND_CLNP, "clnp")

#undef EM
#undef EMe
#define EM(value, name) TRACE_DEFINE_ENUM(value);
#define EMe(value, name) TRACE_DEFINE_ENUM(value);
XECHO_VERDICT_NAMES
XECHO_KIND_NAMES

#undef EM
#undef EMe
#define EM(value, name) { value, name },
#define EMe(value, name) { value, name }

TRACE_EVENT(xecho_verdict,
	TP_PROTO(const struct xecho_request *req, enum xecho_verdict verdict),
	TP_ARGS(req, verdict),

	TP_STRUCT__entry(
		__field(u32, netns)
		__array(char, dev, IFNAMSIZ)
		/* Room for an IPv6 address or an NSAP, in text. */
		__array(char, source, 48)
		__field(u8, kinds)
		__field(u8, verdict)
	),

	TP_fast_assign(
		u8 bytes[XECHO_PREFIX_BYTES];

		xecho_prefix_bytes(&req->source, bytes);
		memset(__entry->source, 0, sizeof(__entry->source));
		if (req->family == XECHO_AF_IPV4)
			snprintf(__entry->source, 48, "%pI4", bytes);
		else if (req->family == XECHO_AF_IPV6)
			snprintf(__entry->source, 48, "%pI6c", bytes);
		else
			snprintf(__entry->source, 48, "%*phN",
				 xecho_prefix_len(&req->source) / 8, bytes);
		strscpy_pad(__entry->dev, req->link ? req->link->name : "?",
			    IFNAMSIZ);
		__entry->netns = req->state->net->ns.inum;
		__entry->kinds = req->kinds;
		__entry->verdict = verdict;
	),

	TP_printk("netns=%u dev=%s source=%s kind=%s verdict=%s",
		  __entry->netns, __entry->dev, __entry->source,
		  __print_flags(__entry->kinds, ",", XECHO_KIND_NAMES),
		  __print_symbolic(__entry->verdict, XECHO_VERDICT_NAMES))
);
/* clang-format on */

#endif /* _XECHO_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
