/* SPDX-License-Identifier: GPL-2.0 */
/* One PROBE request, on its way through the fast path. */
#ifndef _XECHO_XDP_REQUEST_H
#define _XECHO_XDP_REQUEST_H

#include "core/request.h"

#include "frame.h"

struct xecho_xdp_request {
	/* Its link is never NULL. */
	struct xecho_request core;
	struct xecho_prefix destination;
	const struct xecho_frame *frame;
};

#endif /* _XECHO_XDP_REQUEST_H */
