/* SPDX-License-Identifier: GPL-2.0 */
/* What each step knows about the PDU in hand. All steps run under RCU with BH off. */
#ifndef _XECHO_CLNP_CONTEXT_H
#define _XECHO_CLNP_CONTEXT_H

#include "core/request.h"
#include "clnp/table/port.h"
#include "clnp/wire/pdu.h"

/* Where a PDU comes from. */
struct clnp_context {
	struct clnp_stack *stack;
	const struct xecho_state *state;
	struct clnp_domain *domain;
	/*
	 * Where it came in. For a PDU that this host sends, @link is the
	 * loopback link and @port is NULL.
	 */
	const struct xecho_link *link;
	struct clnp_port *port;
	/* If not 0, the only link that may be used for output. */
	int only_ifindex;
	/* The frame's source MAC address. All zero on a tunnel. */
	u8 sender[ETH_ALEN] __aligned(2);
	/* The frame was sent to a multicast or broadcast address. */
	bool to_group;
};

/* Process context handles a PDU between these two, as a softirq would. */
static inline void clnp_packet_begin(void) __acquires(RCU)
{
	rcu_read_lock();
	local_bh_disable();
}

static inline void clnp_packet_end(void) __releases(RCU)
{
	local_bh_enable();
	rcu_read_unlock();
}

static inline bool clnp_is_router(const struct clnp_context *ctx)
{
	return ctx->state->policy->clnp.forwarding;
}

/*
 * Ports are updated a moment after a new state takes effect. So a port is used
 * only if the state's link agrees that CLNP runs there, in the same domain.
 */
static inline bool clnp_link_runs_in(const struct xecho_link *link,
				     const struct clnp_domain *domain)
{
	return link && link->settings & XECHO_CLNP &&
	       xecho_same_domain(&link->domain, &domain->id);
}

/*
 * Fills in @ctx for a PDU or a timer on @port. Returns false if CLNP no longer
 * runs there.
 */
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

/*
 * A faster xecho_prefix_set() for whole octets, since each echo needs up to
 * four prefixes.
 */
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

/*
 * Fills in @req for a PDU from @source that came in on @link, and returns the
 * policy's verdict.
 */
static inline enum xecho_verdict clnp_admit_on(struct xecho_request *req,
					       const struct xecho_state *state,
					       const struct xecho_link *link,
					       const u8 *source)
{
	req->state = state;
	req->link = link;
	req->rule = NULL;
	req->family = XECHO_AF_NSAP;
	req->kinds = XECHO_KIND_CLNP;
	req->path = XECHO_PATH_STACK;
	clnp_prefix(&req->source, source + 1, source[0]);
	return xecho_admit_policy(req);
}

static inline enum xecho_verdict
clnp_admit_policy(struct xecho_request *req, const struct clnp_context *ctx,
		  const u8 *source)
{
	return clnp_admit_on(req, ctx->state, ctx->link, source);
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

#endif /* _XECHO_CLNP_CONTEXT_H */
