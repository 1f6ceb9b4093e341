// SPDX-License-Identifier: GPL-2.0
#include "neighbor.h"
#include "sight.h"

struct xecho_sighting xecho_sight_link(const struct xecho_link *viewer,
				       const struct xecho_link *link)
{
	struct xecho_sighting seen = { XECHO_SIGHT_OTHER_DOMAIN, link };

	if (!link)
		seen.sight = XECHO_SIGHT_MISSING;
	else if (xecho_sees(viewer, link))
		seen.sight = XECHO_SIGHT_VISIBLE;
	else if (link->domain.vrf == viewer->domain.vrf)
		seen.line = xecho_scope_setter(link->scope, XECHO_DOMAIN) ?:
				    xecho_scope_setter(viewer->scope,
						       XECHO_DOMAIN);
	return seen;
}

static bool has_net(const struct xecho_link *link,
		    const struct xecho_prefix *key)
{
	const struct xecho_line *net;

	/*
	 * Only a scope for one whole name has NETs of its link. Those in the
	 * scope "*" are tied to no link.
	 */
	if (!link->scope->exact)
		return false;
	for (net = link->scope->nets; net; net = xecho_next_net(net))
		if (xecho_prefix_equal(&net->node.prefix, key))
			return true;
	return false;
}

/*
 * Returns @link if it has the value in @query, or else NULL. An IP or MAC
 * address is looked up in the index, which may return any link of the same
 * domain.
 */
static const struct xecho_link *holder(const struct xecho_state *state,
				       const struct xecho_link *link,
				       struct xecho_query query)
{
	struct xecho_prefix key;
	bool has;

	if (query.kind == XECHO_KIND_NAME) {
		has = xecho_is_described(link, query.value, query.len);
	} else if (query.kind == XECHO_KIND_NEIGHBOR) {
		has = query.address == XECHO_ADDRESS_IP &&
		      xecho_has_neighbor(link, query.value, query.len);
	} else if (query.address == XECHO_ADDRESS_NSAP) {
		xecho_query_key(&key, query);
		has = has_net(link, &key);
	} else {
		return xecho_look_up(state, link, query).link;
	}
	return has ? link : NULL;
}

/*
 * A link that @query would find if nothing were hidden, in the domain of
 * @viewer if there is one. The index is hashed by domain, so this has to try
 * each link.
 */
static const struct xecho_link *find_hidden(const struct xecho_state *state,
					    const struct xecho_link *viewer,
					    struct xecho_query query)
{
	const struct xecho_link *link, *hidden = NULL;

	if (query.kind == XECHO_KIND_INDEX)
		return xecho_link_find(state, query.index);
	list_for_each_entry_rcu(link, &state->links, list) {
		const struct xecho_link *found = holder(state, link, query);

		if (xecho_sees(viewer, found))
			return found;
		hidden = hidden ?: found;
	}
	return hidden;
}

struct xecho_sighting xecho_sight_query(const struct xecho_state *state,
					const struct xecho_link *viewer,
					struct xecho_query query)
{
	struct xecho_match match = xecho_look_up(state, viewer, query);
	const struct xecho_link *named = NULL;
	struct xecho_sighting seen;

	if (match.several)
		return (struct xecho_sighting){ XECHO_SIGHT_SEVERAL };
	if (match.link)
		return xecho_sight_link(viewer, match.link);

	/* The query finds nothing. What follows only chooses the reason. */
	if (query.kind == XECHO_KIND_NAME)
		named = xecho_query_named(state, query);
	seen = xecho_sight_link(viewer,
				named ?: find_hidden(state, viewer, query));
	if (seen.sight != XECHO_SIGHT_VISIBLE)
		return seen;
	/*
	 * Within a domain, settings hide only names and descriptions. Any other
	 * value must have appeared since the first lookup, whose result stands.
	 */
	if (query.kind != XECHO_KIND_NAME)
		return xecho_sight_link(viewer, NULL);
	seen.sight = named ? XECHO_SIGHT_NOT_BY_NAME :
			     XECHO_SIGHT_NOT_BY_DESCRIPTION;
	seen.line = xecho_scope_setter(seen.link->scope,
				       named ? XECHO_BY_NAME :
					       XECHO_BY_DESCRIPTION);
	return seen;
}
