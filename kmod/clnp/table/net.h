/* SPDX-License-Identifier: GPL-2.0 */
/* What every network namespace has, whether or not CLNP runs in it. */
#ifndef _XECHO_CLNP_NET_H
#define _XECHO_CLNP_NET_H

#include <net/netns/generic.h>

#include "clnp/table/client.h"
#include "clnp/table/learned.h"

struct clnp_net {
	/* NULL unless the policy has "clnp on". Written under RTNL. */
	struct clnp_stack __rcu *stack;
	struct clnp_clients clients;
	struct clnp_learned learned;
};

extern unsigned int clnp_net_id;

static inline struct clnp_net *clnp_net(const struct net *net)
{
	return net_generic(net, clnp_net_id);
}

#endif /* _XECHO_CLNP_NET_H */
