/* SPDX-License-Identifier: GPL-2.0 */
/* The best way that any instance or level knows to each destination. */
#ifndef ISIS_CHOICE_H
#define ISIS_CHOICE_H

#include "isis/tree.h"

#define DESTINATIONS_MAX 262144

/* It has no padding and unused bytes are zero, so memcmp() can compare it. */
struct destination {
	char vrf[IFNAMSIZ];
	struct nsap prefix;
	bool is_area;
};

struct choice {
	struct destination to;
	/* The lower rank wins, whatever the metrics. */
	unsigned int rank;
	/* It has no hops if the destination is to be discarded. */
	struct path path;
	const struct instance *instance;
};

/* Returns a table of struct choice, which point into @isisd. */
struct table *choices_make(const struct isisd *isisd);

#endif
