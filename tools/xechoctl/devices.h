/* SPDX-License-Identifier: GPL-2.0 */
/* The namespace's links as Linux has them, whether or not xecho is loaded. */
#ifndef XECHOCTL_DEVICES_H
#define XECHOCTL_DEVICES_H

#include <net/if.h>
#include "lib/util.h"

#define CLNP_CARRIERS \
	"that takes Ethernet (not ipvlan or a VRF), or GRE made with a remote address (over IPv6, a local one too)"

struct device {
	uint32_t ifindex, master_index;
	char name[IFNAMSIZ];
	bool is_vrf, is_loopback;
	/* Whether CLNP can run on it, by the rules of kmod/core/carrier.h. */
	bool carries_clnp;
	/* Some XDP program is attached to it. */
	bool has_xdp;
	/* Whether IP receives its ports' packets, as on a bridge or a bond. */
	bool takes_from_ports;
	/*
	 * The link on which IP sees this link's requests come in: the master if
	 * it is a port, and otherwise the link itself.
	 */
	const struct device *receiver;
	/* The VRF that it is in, which may be itself; or NULL. */
	const struct device *vrf;
	char **altnames;
	size_t altname_count;
};

struct devices {
	/* Sorted by ifindex. */
	struct device *all;
	size_t count;
};

/* Returns 0; or -1 with errno set, and no devices. */
int devices_read(struct devices *devices);
void devices_free(struct devices *devices);
/*
 * Finds a link by name or altname with a linear search; NULL if there is none.
 */
const struct device *devices_find(const struct devices *devices,
				  const char *name);

#endif
