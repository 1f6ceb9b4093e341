// SPDX-License-Identifier: GPL-2.0
#include "lookup.h"
#include "neighbor.h"

const struct xecho_link *xecho_query_named(const struct xecho_state *state,
					   struct xecho_query query)
{
	char name[ALTIFNAMSIZ];

	if (query.len >= sizeof(name))
		return NULL;
	memcpy(name, query.value, query.len);
	name[query.len] = '\0';
	return xecho_link_by_name(state, name);
}

/* The link in the domain of @viewer with the name or altname in @query. */
static const struct xecho_link *find_name(const struct xecho_state *state,
					  const struct xecho_link *viewer,
					  struct xecho_query query)
{
	const struct xecho_link *link;
	struct xecho_prefix key;

	if (query.len < IFNAMSIZ) {
		xecho_name_key(&key, query.value, query.len);
		link = xecho_index_find(state, viewer, &key);
		if (link)
			return link;
	}
	/* Only the kernel's table has the altnames. */
	link = xecho_query_named(state, query);
	return xecho_sees(viewer, link) ? link : NULL;
}

static void match_name(const struct xecho_state *state,
		       const struct xecho_link *viewer,
		       struct xecho_query query, struct xecho_match *match)
{
	const struct xecho_link *link = find_name(state, viewer, query);

	if (link && link->settings & XECHO_BY_NAME)
		match->link = link;
	if (state->policy->descriptions)
		xecho_match_description(state, viewer, query.value, query.len,
					match);
}

static void match_net(const struct xecho_state *state,
		      const struct xecho_link *viewer,
		      const struct xecho_prefix *key, struct xecho_match *match)
{
	const struct xecho_line *net;

	net = xecho_line_match(&state->policy->clnp.nets, key);
	for (; net && !match->several; net = xecho_line_parent(net)) {
		const struct xecho_link *link = xecho_line_link(state, net);

		if (xecho_prefix_equal(&net->node.prefix, key) &&
		    xecho_sees(viewer, link))
			xecho_match_add(match, link);
	}
}

struct xecho_match xecho_look_up_value(const struct xecho_state *state,
				       const struct xecho_link *viewer,
				       struct xecho_query query)
{
	struct xecho_match match = {};
	struct xecho_prefix key;

	if (query.kind == XECHO_KIND_NAME) {
		match_name(state, viewer, query, &match);
	} else if (query.kind == XECHO_KIND_NEIGHBOR) {
		if (query.address == XECHO_ADDRESS_IP)
			return xecho_match_neighbor(state, viewer, query.value,
						    query.len);
	} else if (query.address != XECHO_ADDRESS_UNKNOWN) {
		xecho_query_key(&key, query);
		if (query.address == XECHO_ADDRESS_NSAP)
			match_net(state, viewer, &key, &match);
		else
			xecho_match_address(state, viewer, &key, &match);
	}
	return match;
}
EXPORT_SYMBOL_GPL(xecho_look_up_value);
