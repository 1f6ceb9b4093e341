/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The answer to a well-formed query. The viewer is the link that the request
 * came in on; whatever is outside its domain does not exist.
 */
#ifndef _XECHO_ICMP_LOOKUP_H
#define _XECHO_ICMP_LOOKUP_H

#include "core/index.h"

#include "status.h"

struct xecho_match probe_match_name(const struct xecho_state *state,
				    const struct xecho_link *viewer,
				    struct probe_query query);
struct xecho_match probe_match_address(const struct xecho_state *state,
				       const struct xecho_link *viewer,
				       struct probe_query query);
struct probe_result probe_look_up_neighbor(const struct xecho_state *state,
					   const struct xecho_link *viewer,
					   struct probe_query query);

static inline bool probe_sees(const struct xecho_link *viewer,
			      const struct xecho_link *link)
{
	return link && xecho_same_domain(&link->domain, &viewer->domain);
}

/* Whether @address is the link's first IPv4 one, which spares a hash lookup. */
static __always_inline bool probe_has_first(const struct xecho_link *link,
					    const struct xecho_prefix *address)
{
	const struct in_device *in_dev = __in_dev_get_rcu(link->dev);
	const struct in_ifaddr *first;

	if (xecho_prefix_len(address) != 32 || !in_dev)
		return false;
	first = rcu_dereference(in_dev->ifa_list);
	return first && ntohl(first->ifa_local) == address->word[0] >> 32;
}

/* Whether the link that holds the request's destination is in sight. */
static __always_inline bool
probe_sees_destination(const struct xecho_state *state,
		       const struct xecho_link *viewer,
		       const struct xecho_prefix *destination)
{
	if (probe_has_first(viewer, destination) ||
	    xecho_index_has(state, viewer, destination))
		return true;
	/* All of 127.0.0.0/8 is the loopback link's. */
	return viewer->dev->flags & IFF_LOOPBACK &&
	       xecho_prefix_len(destination) == 32 &&
	       destination->word[0] >> 56 == IN_LOOPBACKNET;
}

static __always_inline struct probe_result
probe_look_up(const struct xecho_state *state, const struct xecho_link *viewer,
	      const struct xecho_prefix *destination, struct probe_query query)
{
	bool neighbor = query.kind == XECHO_KIND_NEIGHBOR;
	const u8 missing = neighbor ? PROBE_NO_SUCH_ENTRY :
				      PROBE_NO_SUCH_INTERFACE;
	struct xecho_match match = {};

	if (!probe_sees_destination(state, viewer, destination))
		return (struct probe_result){ missing };
	if (neighbor)
		return probe_look_up_neighbor(state, viewer, query);

	if (query.kind == XECHO_KIND_INDEX) {
		match.link = xecho_link_find(state, query.index);
		if (!probe_sees(viewer, match.link))
			match.link = NULL;
	} else if (query.kind == XECHO_KIND_NAME) {
		match = probe_match_name(state, viewer, query);
	} else {
		match = probe_match_address(state, viewer, query);
	}

	if (!match.link)
		return (struct probe_result){ missing };
	if (match.several)
		return (struct probe_result){ PROBE_MULTIPLE };
	return (struct probe_result){ .flags = probe_link_flags(
					      match.link->dev) };
}

#endif /* _XECHO_ICMP_LOOKUP_H */
