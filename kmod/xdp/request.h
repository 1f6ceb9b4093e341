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
	/* The state's version, read before the link was looked up. */
	unsigned long version;
};

/*
 * The result of a route lookup, from worst to best. The result of several
 * lookups is the min() of theirs.
 */
enum xecho_xdp_finding {
	/* The stack might treat the request differently. */
	XECHO_XDP_DOUBTFUL,
	/*
	 * XDP may act, but must not cache the result. The route uses a group of
	 * nexthop objects, whose members can be replaced or deleted with no
	 * change to the generation of routes.
	 */
	XECHO_XDP_FOR_NOW,
	/* XDP may act, and may cache the result. */
	XECHO_XDP_LASTING,
};

/* The finding for a usable route. @object is its nexthop object, or NULL. */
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
