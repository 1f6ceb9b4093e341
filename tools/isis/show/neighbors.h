/* SPDX-License-Identifier: GPL-2.0 */
/* "show isis neighbor detail", or the same for one system ID. */
#ifndef ISIS_SHOW_NEIGHBORS_H
#define ISIS_SHOW_NEIGHBORS_H

#include <net/ethernet.h>
#include <net/if.h>
#include "isis/array.h"
#include "isis/id.h"
#include "isis/show/text.h"

#define ADJACENCIES_MAX 4096

/* An adjacency that is up, without the neighbour's system ID. */
struct neighbor {
	char link[IFNAMSIZ];
	/* Bit 0 is level 1, and bit 1 is level 2. */
	uint8_t levels;
	/* Its hellos offer level 1, even if this adjacency does not use that. */
	bool offers_level_1;
	/* isisd knows no MAC address on a point-to-point circuit. */
	bool has_mac;
	uint8_t mac[ETH_ALEN];
	struct areas areas;
};

typedef ARRAY_OF(struct neighbor) neighbor_array;

/* Adds to @out. */
int neighbors_parse(struct text text, neighbor_array *out, struct error *err);

#endif
