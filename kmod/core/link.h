/* SPDX-License-Identifier: GPL-2.0 */
/* A network device as one state's policy sees it. */
#ifndef _XECHO_LINK_H
#define _XECHO_LINK_H

#include <linux/netdevice.h>
#include <linux/rtnetlink.h>

#include "state.h"

/*
 * A security domain is a VRF together with a label from the policy. A request
 * sees only the links in the domain of the link that it came in on.
 */
struct xecho_domain {
	/* XECHO_LABEL_SIZE bytes, which live as long as the policy. */
	const char *label;
	/* The VRF's ifindex, or 0. */
	int vrf;
};

struct xecho_link_counters {
	local64_t answered;
	local64_t silent;
};

/*
 * When a device's link is replaced, the new link shares these with the old one,
 * so that the counts carry on.
 */
struct xecho_link_stats {
	struct xecho_link_counters __percpu *counters;
	refcount_t users;
};

/*
 * A link never changes: a new name or VRF replaces it. It holds no reference to
 * @dev, because it is removed at NETDEV_UNREGISTER, and the kernel waits for a
 * grace period before it frees the device.
 */
struct xecho_link {
	struct hlist_node hash;
	int ifindex;
	/* A copy of the scope's switches, which saves each packet a load. */
	u16 settings;
	struct net_device *dev;
	const struct xecho_scope *scope;
	struct xecho_domain domain;
	struct xecho_link_stats *stats;
	u32 domain_hash;
	char name[IFNAMSIZ];
	struct hlist_head keys;
	struct list_head list;
	struct rcu_head rcu;
};

#define XECHO_DEFAULT_DOMAIN \
	((struct xecho_domain){ .label = xecho_default_label })

static inline bool xecho_same_domain(const struct xecho_domain *a,
				     const struct xecho_domain *b)
{
	return a->vrf == b->vrf &&
	       (a->label == b->label || !strcmp(a->label, b->label));
}

/* The lookups need RCU or RTNL. */
static inline struct xecho_link *
xecho_link_find(const struct xecho_state *state, int ifindex)
{
	struct hlist_head *bucket =
		&state->by_ifindex[ifindex & state->ifindex_mask];
	struct xecho_link *link;

	hlist_for_each_entry_rcu(link, bucket, hash, lockdep_rtnl_is_held())
		if (link->ifindex == ifindex)
			return link;
	return NULL;
}

/* The link that the dev of a clnp line names, if there is one now. */
static inline const struct xecho_link *
xecho_line_link(const struct xecho_state *state, const struct xecho_line *line)
{
	return rcu_dereference_rtnl(state->by_scope[line->scope]);
}

/* Needs RCU. Finds altnames too, whatever by-name says. */
const struct xecho_link *xecho_link_by_name(const struct xecho_state *state,
					    const char *name);

#endif /* _XECHO_LINK_H */
