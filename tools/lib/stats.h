/* SPDX-License-Identifier: GPL-2.0 */
/* Counts and round-trip times of a series of probes. */
#ifndef XECHO_LIB_STATS_H
#define XECHO_LIB_STATS_H

#include "lib/util.h"

struct stats {
	uint64_t sent, received, duplicates, errors;
	uint64_t pending; /* sent, and neither answered nor given up */
	/* failed in this host during a watch; not counted as lost */
	uint64_t unsent;
	int64_t min, max;
	double mean; /* nanoseconds, as are min and max */
	double squares; /* sum of squared distances from the mean */
};

/* Counts one more probe as received, with this round-trip time. */
void stats_add(struct stats *s, int64_t rtt);
void stats_merge(struct stats *into, const struct stats *from);
/* The standard deviation, which ping(8) calls mdev. */
int64_t stats_mdev(const struct stats *s);
/* The probes that were answered or lost. */
uint64_t stats_settled(const struct stats *s);
/*
 * The share of settled probes that were lost, from 0 to 1; 0 if none settled.
 */
double stats_loss(const struct stats *s);

#endif
