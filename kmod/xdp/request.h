/* SPDX-License-Identifier: GPL-2.0 */
/* One PROBE request, on its way through the fast path. */
#ifndef _XECHO_XDP_REQUEST_H
#define _XECHO_XDP_REQUEST_H

#include "core/request.h"

#include "frame.h"

struct xecho_xdp_request {
	/* Its link is never NULL. */
	struct xecho_request core;
	const struct xecho_frame *frame;
	/* Of the state, from before the link was looked up. */
	unsigned long version;
};

static inline bool xecho_xdp_is_ipv4(const struct xecho_xdp_request *req)
{
	return req->core.family == XECHO_AF_IPV4;
}

#endif /* _XECHO_XDP_REQUEST_H */
