/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A stack is the CLNP network layer of one namespace. What is configured is
 * read from the core's state, and what ES-IS learns belongs to a domain.
 */
#ifndef _XECHO_CLNP_STACK_H
#define _XECHO_CLNP_STACK_H

#include <linux/etherdevice.h>
#include <linux/xarray.h>
#include <linux/xecho_clnp.h>

#include "core/compat.h"
#include "core/net.h"

#define CLNP_STAT_COUNT (XECHO_CLNP_STAT_ANSWERS_UNCLAIMED + 1)

struct clnp_stats {
	local64_t count[CLNP_STAT_COUNT];
};

/* Exists while the namespace's policy has "clnp on". */
struct clnp_stack {
	struct xecho_net *xn;
	/* These two are the namespace's, and outlive the stack. */
	struct clnp_clients *clients;
	struct clnp_learned *learned;
	struct clnp_stats __percpu *stats;
	struct xecho_hash_key hash_key;
	/* Counts the changes of ports and neighbours. */
	atomic_t changes;

	/* Read under RCU, RTNL or @mutex, and changed under the last two. */
	struct xarray ports;
	struct list_head domains;
	unsigned int port_count;
	unsigned int domain_count;
	/* Some link lacks its port; the next tick tries again. */
	bool incomplete;
	struct mutex mutex; /* nests inside RTNL */
	struct delayed_work tick;
};

static inline void clnp_count(struct clnp_stack *stack,
			      enum xecho_clnp_stat stat)
{
	local64_inc(&this_cpu_ptr(stack->stats)->count[stat]);
}

/*
 * Call this after a change of ports or neighbours. It invalidates the flows
 * that XDP has cached (receive/flow.h).
 */
static inline void clnp_note_change(struct clnp_stack *stack)
{
	atomic_inc_return_release(&stack->changes);
}

#endif /* _XECHO_CLNP_STACK_H */
