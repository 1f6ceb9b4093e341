// SPDX-License-Identifier: GPL-2.0
#include "lookup.h"

struct xecho_match probe_match_name(const struct xecho_state *state,
				    const struct xecho_link *viewer,
				    struct probe_query query)
{
	struct xecho_match match = {};

	if (query.len < ALTIFNAMSIZ) {
		char name[ALTIFNAMSIZ] __uninitialized;
		const struct xecho_link *link;

		memcpy(name, query.value, query.len);
		name[query.len] = '\0';
		link = xecho_link_by_name(state, name);
		if (probe_sees(viewer, link) && link->settings & XECHO_BY_NAME)
			match.link = link;
	}
	xecho_match_description(state, viewer, query.value, query.len, &match);
	return match;
}

/* An NSAP is a NET's whatever its selector. */
static void match_nsap(const struct xecho_state *state,
		       const struct xecho_link *viewer,
		       struct probe_query query, struct xecho_match *match)
{
	const struct xecho_line *net;
	struct xecho_prefix key;

	xecho_prefix_set(&key, query.value, (query.len - 1) * 8);
	net = xecho_line_match(&state->policy->clnp.nets, &key);
	for (; net && !match->several; net = xecho_line_parent(net)) {
		const struct xecho_link *link = xecho_line_link(state, net);

		if (xecho_prefix_equal(&net->node.prefix, &key) &&
		    probe_sees(viewer, link))
			xecho_match_add(match, link);
	}
}

struct xecho_match probe_match_address(const struct xecho_state *state,
				       const struct xecho_link *viewer,
				       struct probe_query query)
{
	struct xecho_match match = {};
	struct xecho_prefix key;

	switch (query.address) {
	case PROBE_ADDRESS_IP:
	case PROBE_ADDRESS_MAC:
		xecho_prefix_set(&key, query.value, query.len * 8);
		xecho_match_address(state, viewer, &key, &match);
		break;
	case PROBE_ADDRESS_NSAP:
		match_nsap(state, viewer, query, &match);
		break;
	}
	return match;
}
