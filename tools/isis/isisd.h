/* SPDX-License-Identifier: GPL-2.0 */
/* What the daemon knows of isisd, and keeping that up to date. */
#ifndef ISIS_ISISD_H
#define ISIS_ISISD_H

#include "isis/lsdb.h"
#include "isis/show/neighbors.h"
#include "isis/show/summary.h"

struct adjacency {
	isis_id system;
	struct neighbor neighbor;
};

struct level {
	lsp_array lsps;
	/*
	 * How many more of isisd's shortest-path (SPF) runs may still reflect
	 * an earlier change. The topology is read again after each of them.
	 */
	int runs_awaited;
	/* The last reading missed an LSP, so the next poll reads once more. */
	bool read_again;
};

/* One "router isis". */
struct instance {
	struct summary summary;
	struct level levels[LEVELS];
	/* Sorted by system ID. */
	ARRAY_OF(struct adjacency) adjacencies;
	/* Its part of "show isis topology". */
	char *topology;
};

struct isisd {
	/* The instances of one VRF are adjacent. */
	ARRAY_OF(struct instance) instances;
	hostname_array hostnames;
	/* The neighbours of all instances, kept only to notice a change. */
	neighbor_array neighbors;
};

/*
 * Asks isisd only about what seems to have changed. With @thorough it reads
 * everything again, except the contents of LSPs that are listed as before.
 * Returns 1 if routes and names must be worked out again, 0 if not, or -1 with
 * @err, after which only isisd_forget() may follow.
 */
int isisd_poll(struct isisd *isisd, struct vty *vty, bool thorough,
	       struct error *err);
void isisd_forget(struct isisd *isisd);

/* Whether the daemon can ask about this VRF, and so has read its instances. */
bool isisd_can_ask_about(const char *vrf);

#endif
