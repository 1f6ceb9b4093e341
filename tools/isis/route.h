/* SPDX-License-Identifier: GPL-2.0 */
/* A route as the kernel takes it, except that its link goes by name. */
#ifndef ISIS_ROUTE_H
#define ISIS_ROUTE_H

#include <stdio.h>
#include "isis/show/neighbors.h"

/* It has no padding and its unused bytes are zero, so it compares as memory. */
struct route {
	/* Empty for the default VRF. */
	char vrf[IFNAMSIZ];
	/*
	 * A router's address without the selector, an area, or empty for the
	 * default route.
	 */
	struct nsap prefix;
	bool is_area, discard;
	/* A discard route may have a link too, to tell its security domain. */
	char link[IFNAMSIZ];
	struct nsap via;
	bool has_mac;
	uint8_t mac[ETH_ALEN];
};

typedef ARRAY_OF(struct route) route_array;

/* Writes one line, like "area 49.0002 via NET lladdr MAC dev eth0". */
void route_print(FILE *out, const struct route *route);

#endif
