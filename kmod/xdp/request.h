/* SPDX-License-Identifier: GPL-2.0 */
/* One PROBE request, on its way through the fast path. */
#ifndef _XECHO_XDP_REQUEST_H
#define _XECHO_XDP_REQUEST_H

#include <net/nexthop.h>

#include "core/request.h"

#include "frame.h"

struct xecho_xdp_request {
	/* Its link is never NULL. */
	struct xecho_request core;
	const struct xecho_frame *frame;
	/* Of the state, from before the link was looked up. */
	unsigned long version;
};

/* What a lookup of routes comes to. Several together come to the least. */
enum xecho_xdp_finding {
	/* The stack might treat the request differently. */
	XECHO_XDP_DOUBTFUL,
	/*
	 * All is in order, by way of a group of nexthop objects. A member can be
	 * replaced or deleted with no change to the generation of routes.
	 */
	XECHO_XDP_FOR_NOW,
	/* All is in order, and may be remembered. */
	XECHO_XDP_LASTING,
};

/* For a route that is in order, and has the nexthop object @object or NULL. */
static inline enum xecho_xdp_finding
xecho_xdp_found_by(const struct nexthop *object)
{
	return object && object->is_group ? XECHO_XDP_FOR_NOW :
					    XECHO_XDP_LASTING;
}

static inline bool xecho_xdp_is_ipv4(const struct xecho_xdp_request *req)
{
	return req->core.family == XECHO_AF_IPV4;
}

#endif /* _XECHO_XDP_REQUEST_H */
