/* SPDX-License-Identifier: GPL-2.0 */
/* What the module keeps for a network namespace. */
#ifndef _XECHO_ICMP_NET_H
#define _XECHO_ICMP_NET_H

#include <linux/workqueue.h>
#include <net/netns/generic.h>

#include "core/net.h"

#include "extension.h"
#include "route.h"
#include "vrf.h"

/* It exists while the namespace's policy says "probe on". */
struct probe_responder {
	struct xecho_net *xn;
	struct probe_routes __percpu *routes;
	struct probe_vrfs vrfs;
	struct probe_fragments fragments;
};

/* Every namespace has one. It is written under RTNL. */
struct probe_net {
	struct probe_responder __rcu *responder;
	struct net *net;
	/*
	 * The input hooks are registered, for this namespace's responder or for
	 * that of an ipvlan whose parent is here.
	 */
	bool hooked;
	/* Tries again to add hooks for which there was no memory. */
	struct delayed_work retry;
};

extern unsigned int probe_net_id;

static inline struct probe_net *probe_net(const struct net *net)
{
	return net_generic(net, probe_net_id);
}

/* Returns NULL when out of memory. */
struct probe_responder *probe_responder_new(struct xecho_net *xn);
/* Needs RTNL. Waits for the requests that have found @responder already. */
void probe_responder_free(struct probe_responder *responder);

#endif /* _XECHO_ICMP_NET_H */
