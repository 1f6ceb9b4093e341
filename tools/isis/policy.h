/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of the kernel's policy that IS-IS routing depends on. */
#ifndef ISIS_POLICY_H
#define ISIS_POLICY_H

#include <linux/xecho.h>
#include <net/if.h>
#include "isis/array.h"
#include "lib/addr.h"
#include "lib/netlink.h"

/* A "clnp net" line. */
struct policy_net {
	struct nsap net;
	char dev[IFNAMSIZ]; /* or empty */
};

struct policy_link {
	char name[IFNAMSIZ], domain[XECHO_DOMAIN_MAX + 1];
	/* The ifindex of its VRF's device, or 0. */
	unsigned int vrf;
	bool clnp;
};

struct policy {
	bool forwarding;
	/* The lowest NET comes first. */
	ARRAY_OF(struct policy_net) nets;
	ARRAY_OF(struct policy_link) links;
};

/* Fills an empty @policy. Returns 0, or a negative errno as lib/netlink.h does. */
int policy_read(struct netlink *nl, struct policy *policy);
void policy_free(struct policy *policy);

/* NULL if there is no such link. */
const struct policy_link *policy_link(const struct policy *policy,
				      const char *name);

#endif
