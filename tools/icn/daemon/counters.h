/* SPDX-License-Identifier: GPL-2.0 */
/* What icnfwd counts, for SIGUSR1 and for its status datasets. */
#ifndef XECHO_ICN_COUNTERS_H
#define XECHO_ICN_COUNTERS_H

#include <stdint.h>

struct counters {
	uint64_t interests, data, nacks, malformed; /* received */
	uint64_t forwarded, aggregated, store_hits, echo_replies, nacks_sent;
	uint64_t expired, unsolicited, refused, unsent;
	uint64_t data_sent, satisfied, store_misses;
};

extern struct counters counters;

#endif
