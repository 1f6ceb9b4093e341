/* SPDX-License-Identifier: GPL-2.0 */
/* Giving the routes to the kernel. */
#ifndef ISIS_INSTALL_H
#define ISIS_INSTALL_H

#include "isis/route.h"

/* What the kernel has been given. */
typedef ARRAY_OF(struct vrf_table) vrf_table_array;

/*
 * Replaces a VRF's routes in the kernel if they or the ifindexes of their links
 * have changed. Returns 0, or -1 with @err if a VRF had to keep its old ones.
 */
int install_routes(vrf_table_array *tables, const route_array *routes,
		   struct error *err);
void uninstall_routes(vrf_table_array *tables);

#endif
