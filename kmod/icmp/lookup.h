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

/* The answer for what does not exist, and so for what may not be seen. */
static inline struct probe_result probe_not_found(struct probe_query query)
{
	return (struct probe_result){ query.kind == XECHO_KIND_NEIGHBOR ?
					      PROBE_NO_SUCH_ENTRY :
					      PROBE_NO_SUCH_INTERFACE };
}

static __always_inline struct probe_result
probe_look_up(const struct xecho_state *state, const struct xecho_link *viewer,
	      struct probe_query query)
{
	bool neighbor = query.kind == XECHO_KIND_NEIGHBOR;
	const u8 missing = neighbor ? PROBE_NO_SUCH_ENTRY :
				      PROBE_NO_SUCH_INTERFACE;
	struct xecho_match match = {};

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
