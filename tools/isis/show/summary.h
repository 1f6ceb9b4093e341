/* SPDX-License-Identifier: GPL-2.0 */
/* "show isis vrf all summary": the instances of "router isis". */
#ifndef ISIS_SHOW_SUMMARY_H
#define ISIS_SHOW_SUMMARY_H

#include "isis/array.h"
#include "isis/id.h"
#include "isis/show/text.h"

#define INSTANCES_MAX 256
#define LEVELS 2

/* Changes whenever isisd has taken in or made an LSP at this level. */
struct level_activity {
	bool enabled;
	/* A shortest-path computation (SPF) is waiting for its timer. */
	bool spf_pending;
	uint64_t spf_runs, own_lsps;
};

struct summary {
	char vrf[NAME_SIZE], tag[NAME_SIZE];
	isis_id system;
	struct areas areas;
	struct level_activity levels[LEVELS];
};

typedef ARRAY_OF(struct summary) summary_array;

/* Adds each instance that has a NET to @out, which is empty. */
int summary_parse(struct text text, summary_array *out, struct error *err);

#endif
