// SPDX-License-Identifier: GPL-2.0
/* ISO 8473's reasons for discard, and what RFC 1574's trace makes of them. */
#include "ping8473/ping8473.h"

const char *reason_text(uint8_t reason)
{
	static const char *const texts[UINT8_MAX + 1] = {
		[0x00] = "discarded for no given reason",
		[0x01] = "protocol procedure error",
		[0x02] = "incorrect checksum",
		[0x03] = "discarded due to congestion",
		[0x04] = "header syntax error",
		[0x05] = "segmentation needed but not permitted",
		[0x06] = "incomplete PDU received",
		[0x07] = "duplicate option",
		[0x80] = "destination unreachable",
		[0x81] = "destination unknown",
		[0x90] = "source routing error",
		[0x91] = "syntax error in the source route",
		[0x92] = "unknown address in the source route",
		[0x93] = "source route not acceptable",
		[0xa0] = "lifetime expired in transit",
		[0xa1] = "lifetime expired during reassembly",
		[0xb0] = "unsupported option or PDU type",
		[0xb1] = "unsupported protocol version",
		[0xb2] = "unsupported security option",
		[0xb3] = "unsupported source routing option",
		[0xb4] = "unsupported record route option",
		[0xc0] = "reassembly interference",
	};

	return texts[reason] ?: "discarded for an unknown reason";
}

bool reason_marks_hop(uint8_t reason)
{
	return reason == 0xa0 || reason == 0xa1;
}

/* Whether this error ends a trace at once. After any other, probing goes on. */
bool reason_ends_trace(uint8_t reason, const struct route *source_route)
{
	if (reason == 0x92 || reason == 0x93)
		return source_route->present;
	return reason == 0x80 || reason == 0x81 || reason == 0xb0;
}
