/* SPDX-License-Identifier: GPL-2.0 */
/* What icnfwd logs on SIGUSR1. */
#ifndef XECHO_ICN_COUNTERS_H
#define XECHO_ICN_COUNTERS_H

#include <stdint.h>

struct counters {
	uint64_t interests, data, nacks, malformed; /* received */
	uint64_t forwarded, aggregated, store_hits, echo_replies, nacks_sent;
	uint64_t expired, unsolicited, refused, unsent;
};

extern struct counters counters;

#endif
