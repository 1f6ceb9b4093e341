// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/address.h"

const u8 *clnp_key_to_net(u8 net[CLNP_ADDRESS_SIZE],
			  const struct xecho_prefix *key)
{
	net[0] = xecho_prefix_len(key) / 8 + 1;
	xecho_prefix_bytes(key, net + 1);
	return net;
}

static bool net_is_in_domain(const struct clnp_context *ctx,
			     const struct xecho_line *net)
{
	const struct xecho_link *link;

	if (!xecho_line_names_dev(net))
		return ctx->domain->is_default;
	link = xecho_line_link(ctx->state, net);
	return link && xecho_same_domain(&link->domain, &ctx->domain->id);
}

enum clnp_owner clnp_owner(const struct clnp_context *ctx, const u8 *address)
{
	const struct xecho_line *net;
	struct xecho_prefix key;

	clnp_key(&key, address);
	net = clnp_first_line(&ctx->state->policy->clnp.nets, &key);
	if (!net)
		return CLNP_REMOTE;
	for (; net; net = clnp_next_line(net))
		if (net_is_in_domain(ctx, net))
			return CLNP_LOCAL;
	return CLNP_LOCAL_ELSEWHERE;
}

static unsigned int add_chain(const struct xecho_line **nets,
			      unsigned int count, unsigned int max,
			      const struct xecho_line *net)
{
	for (; net && count < max; net = xecho_next_net(net))
		nets[count++] = net;
	return count;
}

/* The link's own, then those of no link; failing both, another link's. */
unsigned int clnp_titles(const struct clnp_context *ctx,
			 const struct xecho_link *link,
			 const struct xecho_line **nets, unsigned int max)
{
	const struct xecho_policy *policy = ctx->state->policy;
	const struct xecho_line *all = policy->clnp.nets.first;
	unsigned int count = 0, i;

	if (link->scope->exact)
		count = add_chain(nets, count, max, link->scope->nets);
	if (ctx->domain->is_default)
		count = add_chain(nets, count, max, policy->scopes[0].nets);
	for (i = 0; !count && i < policy->clnp.nets.count; i++)
		if (net_is_in_domain(ctx, &all[i]))
			nets[count++] = &all[i];
	return count;
}

const u8 *clnp_title(const struct clnp_context *ctx,
		     const struct xecho_link *link, u8 net[CLNP_ADDRESS_SIZE])
{
	const struct xecho_line *line;

	if (!clnp_titles(ctx, link, &line, 1))
		return NULL;
	return clnp_key_to_net(net, &line->node.prefix);
}
