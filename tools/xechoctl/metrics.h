/* SPDX-License-Identifier: GPL-2.0 */
/* The counters in the Prometheus text format. */
#ifndef XECHOCTL_METRICS_H
#define XECHOCTL_METRICS_H

#include "xechoctl/state.h"

/* @netns, unless NULL, labels every sample, so that several files can merge. */
void metrics_print(FILE *out, const struct state *state, const char *netns);

#endif
