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
	return clnp_domain_has(ctx->domain, xecho_line_names_dev(net),
			       xecho_line_link(ctx->state, net));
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

/*
 * Finds up to @max NETs for @link: its own, and those that name no link. If
 * there are none of either, it takes one from another link of the domain.
 */
static unsigned int find_nets(const struct clnp_context *ctx,
			      const struct xecho_link *link, bool own_first,
			      const struct xecho_line **nets, unsigned int max)
{
	const struct xecho_policy *policy = ctx->state->policy;
	const struct xecho_line *all = policy->clnp.nets.first;
	const struct xecho_line *own = NULL, *shared = NULL;
	unsigned int count, i;

	if (link->scope->exact)
		own = link->scope->nets;
	if (ctx->domain->is_default)
		shared = policy->scopes[0].nets;
	count = add_chain(nets, 0, max, own_first ? own : shared);
	count = add_chain(nets, count, max, own_first ? shared : own);
	for (i = 0; !count && i < policy->clnp.nets.count; i++)
		if (net_is_in_domain(ctx, &all[i]))
			nets[count++] = &all[i];
	return count;
}

const u8 *clnp_title(const struct clnp_context *ctx,
		     const struct xecho_link *link, u8 net[CLNP_ADDRESS_SIZE])
{
	const struct xecho_line *line;

	if (!find_nets(ctx, link, true, &line, 1))
		return NULL;
	return clnp_key_to_net(net, &line->node.prefix);
}

bool clnp_same_system_id(const u8 *a, const u8 *b)
{
	if (a[0] <= CLNP_SYSTEM_ID_LEN || b[0] <= CLNP_SYSTEM_ID_LEN)
		return clnp_same_system(a, b);
	return !memcmp(a + a[0] - CLNP_SYSTEM_ID_LEN,
		       b + b[0] - CLNP_SYSTEM_ID_LEN, CLNP_SYSTEM_ID_LEN);
}

/*
 * An IS-IS neighbour drops its adjacency if a router's hello names another
 * system ID (ISO 10589, 8.2.2). So a router announces only one system ID as a
 * router's, preferably that of a NET that names no link. It announces its other
 * NETs as a host would.
 */
void clnp_titles(const struct clnp_context *ctx, const struct xecho_link *link,
		 struct clnp_titles *titles)
{
	const struct xecho_line *nets[CLNP_TITLES_MAX];
	bool is_router = clnp_is_router(ctx);
	unsigned int i;

	BUILD_BUG_ON(BITS_PER_TYPE(titles->of_router) < CLNP_TITLES_MAX);
	memset(titles, 0, sizeof(*titles));
	titles->count = find_nets(ctx, link, !is_router, nets, CLNP_TITLES_MAX);
	for (i = 0; i < titles->count; i++) {
		clnp_key_to_net(titles->nets[i], &nets[i]->node.prefix);
		if (is_router &&
		    clnp_same_system_id(titles->nets[i], titles->nets[0]))
			titles->of_router |= BIT(i);
	}
}
