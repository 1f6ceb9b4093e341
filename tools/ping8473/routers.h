/* SPDX-License-Identifier: GPL-2.0 */
/* The IS-IS routers that xecho-isis knows in this network namespace. */
#ifndef PING8473_ROUTERS_H
#define PING8473_ROUTERS_H

#include <net/if.h>
#include "lib/addr.h"

#define ROUTERS_MAX 1000000
/* An area of one octet, a system ID and the selector. */
#define SHORTEST_NET (1 + SYSTEM_ID_LEN + 1)

/*
 * One NET of a router. A router's NETs are adjacent, with the main one first.
 */
struct router {
	struct nsap net;
	char *name; /* empty if it announces none */
	const char *vrf;
};

struct routers {
	struct router *entries;
	size_t count;
	/* What the daemon finds wrong with the policy. */
	char **warnings;
	size_t warning_count;
	/* Whether any daemon is running. */
	bool served;
	/*
	 * The VRF that requests go through. Only its routers' names are used.
	 */
	char vrf[IF_NAMESIZE];
	/* Private. */
	char **vrfs;
	size_t vrf_count;
};

/* @link is the argument of -I, or NULL. A failure only leaves names out. */
void routers_read(struct routers *routers, const char *link);
void routers_free(struct routers *routers);

/* The host name for an NSAP with any selector, or NULL. */
const char *routers_find_name(const struct routers *routers,
			      const struct nsap *nsap);

#endif
