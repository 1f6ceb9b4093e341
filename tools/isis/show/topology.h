/* SPDX-License-Identifier: GPL-2.0 */
/*
 * "show isis topology": the result of isisd's own shortest-path search. There
 * is a table for each level and IP version, like this:
 *
 *	Vertex       Type         Metric Next-Hop  Interface Parent
 *	r4           TE-IS        20     r2        eth0      r2(4)
 *	                                 r3        eth1      r3(4)
 *	0.0.0.0/0    IP internal  20     r2        eth0      r4(4)
 */
#ifndef ISIS_SHOW_TOPOLOGY_H
#define ISIS_SHOW_TOPOLOGY_H

#include "isis/show/text.h"

/* FRR 10 takes a "|" in a host name for the end of a column. */
#define TOPOLOGY_SEPARATORS " |"
/* isisd cuts long names short, but always prints this much. */
#define TOPOLOGY_NAME_LEN 128

enum family {
	FAMILY_IPV4,
	FAMILY_IPV6,
	FAMILIES
};

/* One of a router's next hops. */
struct topology_hop {
	const char *router;
	uint32_t metric;
	/* Both are empty if an odd host name has garbled the line. */
	const char *neighbor, *link;
};

typedef void (*topology_fn)(const struct topology_hop *hop, void *ctx);

/* One table out of an instance's part of the output. */
struct text topology_table(struct text instance, int level, enum family family);

/* Calls @fn for each hop. Returns whether the table has a default route. */
bool topology_parse(struct text table, topology_fn fn, void *ctx);

#endif
