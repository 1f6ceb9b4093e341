/* SPDX-License-Identifier: GPL-2.0 */
/* The best way that any instance or level knows to each destination. */
#ifndef ISIS_CHOICE_H
#define ISIS_CHOICE_H

#include "isis/tree.h"

#define DESTINATIONS_MAX 262144

/* It compares as memory, like struct route. */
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
