/* SPDX-License-Identifier: GPL-2.0 */
/* The table of routes for the kernel. */
#ifndef ISIS_ROUTES_H
#define ISIS_ROUTES_H

#include "isis/isisd.h"
#include "isis/route.h"

/*
 * Replaces the contents of @routes. The default routes come first, then the
 * areas, then the systems. Returns false if the kernel's limit left some out.
 */
bool routes_make(route_array *routes, const struct isisd *isisd);

#endif
