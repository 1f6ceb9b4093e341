// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include "icn/daemon/fib.h"

int fib_add(struct prefixes *fib, const struct name *prefix, struct nexthop hop)
{
	struct route *route = prefixes_get(fib, prefix);
	unsigned int i = 0;

	if (!route)
		return -ENOSPC;
	while (i < route->count && route->hops[i].peer != hop.peer)
		i++;
	if (i == NEXTHOPS_MAX)
		return -E2BIG;
	route->hops[i] = hop;
	route->count += i == route->count;
	return 0;
}
