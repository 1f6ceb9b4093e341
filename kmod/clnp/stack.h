/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The network layer of one namespace. A PDU's way through it:
 *
 *	frame -> input -+-> forward -----------------+-> route, output -> frame
 *	  |		+-> reassembly -+-> echo ----+
 *	  |		|		+-> client   |
 *	  +-> esis	+-> report ------------------+
 *
 * All of that runs under RCU with BH off. What is configured is read from the
 * core's state; what is learned belongs to a domain.
 */
#ifndef _XECHO_CLNP_STACK_H
#define _XECHO_CLNP_STACK_H

#include <linux/etherdevice.h>
#include <linux/xarray.h>
#include <linux/xecho_clnp.h>

#include "core/compat.h"
#include "core/net.h"
#include "core/request.h"
#include "pdu.h"

#define CLNP_STAT_COUNT (XECHO_CLNP_STAT_ANSWERS_UNCLAIMED + 1)
#define CLNP_DOMAINS_MAX 256
#define CLNP_NEIGHBOR_HASH_BITS 10

/* Counted apart, so that no number of hosts pushes a router out. */
enum clnp_pool {
	CLNP_POOL_HOSTS,
	CLNP_POOL_ROUTERS,
	CLNP_POOL_COUNT,
};

struct clnp_stats {
	local64_t count[CLNP_STAT_COUNT];
};

/* Exists while the namespace's policy has "clnp on". */
struct clnp_stack {
	struct xecho_net *xn;
	struct clnp_clients *clients;
	struct clnp_stats __percpu *stats;
	struct xecho_hash_key hash_key;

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

/* A security domain with a port in it. Its limits are its own. */
struct clnp_domain {
	struct xecho_domain id;
	bool is_default;
	char label[XECHO_LABEL_SIZE];
	struct clnp_stack *stack;
	struct list_head list;
	struct clnp_domain *next_ended;
	struct xecho_limiter *report_limiter;
	struct xecho_limiter *esis_limiter;
	struct hlist_head neighbors[1 << CLNP_NEIGHBOR_HASH_BITS];
	struct hlist_head routers;

	spinlock_t neighbor_lock; /* the two above, the two below, the pools */
	struct list_head ports;
	unsigned int learned[CLNP_POOL_COUNT];

	spinlock_t reassembly_lock; /* the two below, and what is on the list */
	struct list_head reassemblies;
	unsigned int reassembly_bytes;
	struct delayed_work reassembly_timer;
};

/*
 * A link on which CLNP runs. It is replaced when its domain changes, and ends
 * when @dev goes down, so it needs no reference to that.
 */
struct clnp_port {
	struct packet_type handlers[2];
	struct net_device *dev;
	struct clnp_domain *domain;
	int ifindex;
	unsigned long hello_due;

	/* Empty once the port is out of use. */
	struct list_head list;
	struct clnp_port_pool {
		struct list_head stalest_first;
		unsigned int count;
	} pools[CLNP_POOL_COUNT];
	struct rcu_head rcu;
};

/* Where a PDU comes from. */
struct clnp_context {
	struct clnp_stack *stack;
	const struct xecho_state *state;
	struct clnp_domain *domain;
	/* For a PDU of this host, the loopback link and NULL. */
	const struct xecho_link *link;
	struct clnp_port *port;
	/* If not 0, the only link that may be used for output. */
	int only_ifindex;
	u8 sender[ETH_ALEN] __aligned(2);
	bool to_group;
};

static inline void clnp_count(struct clnp_stack *stack,
			      enum xecho_clnp_stat stat)
{
	local64_inc(&this_cpu_ptr(stack->stats)->count[stat]);
}

static inline bool clnp_is_router(const struct clnp_context *ctx)
{
	return ctx->state->policy->clnp.forwarding;
}

/* Ports follow a new state a moment late, so the state has the last word. */
static inline bool clnp_link_runs_in(const struct xecho_link *link,
				     const struct clnp_domain *domain)
{
	return link && link->settings & XECHO_CLNP &&
	       xecho_same_domain(&link->domain, &domain->id);
}

/* For what happens on @port; false if that is no longer in use. */
static inline bool clnp_context_init(struct clnp_context *ctx,
				     struct clnp_port *port)
{
	struct clnp_domain *domain = port->domain;

	ctx->stack = domain->stack;
	ctx->state = xecho_net_state(ctx->stack->xn);
	if (unlikely(!ctx->state))
		return false;
	ctx->domain = domain;
	ctx->link = xecho_link_find(ctx->state, port->ifindex);
	ctx->port = port;
	ctx->only_ifindex = 0;
	ctx->to_group = false;
	return clnp_link_runs_in(ctx->link, domain);
}

/* xecho_prefix_set() for whole octets; an echo needs up to four of these. */
static inline void clnp_prefix(struct xecho_prefix *p, const u8 *octets,
			       unsigned int len)
{
	u64 last;

	if (unlikely(len <= 8)) {
		xecho_prefix_set(p, octets, len * 8);
		return;
	}
	/* The last eight octets, less those that earlier words have. */
	last = get_unaligned_be64(octets + len - 8) << (-len % 8 * 8);
	p->word[0] = get_unaligned_be64(octets);
	p->word[1] = len > 16 ? get_unaligned_be64(octets + 8) : last;
	p->word[2] = (len > 16 ? last : 0) | len * 8;
}

/* Begins a request of the core's for a PDU from @source. */
static inline enum xecho_verdict
clnp_admit_policy(struct xecho_request *req, const struct clnp_context *ctx,
		  const u8 *source)
{
	req->state = ctx->state;
	req->link = ctx->link;
	req->rule = NULL;
	req->family = XECHO_AF_NSAP;
	req->kinds = XECHO_KIND_CLNP;
	req->path = XECHO_PATH_STACK;
	clnp_prefix(&req->source, source + 1, source[0]);
	return xecho_admit_policy(req);
}

/* Whether @limiter has budget for @source; counts a refusal. */
static inline bool clnp_within_rate(const struct clnp_context *ctx,
				    struct xecho_limiter *limiter,
				    const struct xecho_prefix *source)
{
	if (!xecho_limiter_take(limiter, source))
		return true;
	clnp_count(ctx->stack, XECHO_CLNP_STAT_RATE_LIMITED);
	return false;
}

/* stack.c */
extern const struct xecho_protocol clnp_protocol;

#endif /* _XECHO_CLNP_STACK_H */
