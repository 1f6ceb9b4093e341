/* SPDX-License-Identifier: GPL-2.0 */
/* One PROBE request, on its way through the module. */
#ifndef _XECHO_ICMP_REQUEST_H
#define _XECHO_ICMP_REQUEST_H

#include "core/request.h"

struct probe_request {
	struct xecho_request core;
	struct xecho_prefix destination;
	/* Its data begins with the IP header. NULL once the reply has left. */
	struct sk_buff *skb;
};

static inline bool probe_is_ipv4(const struct probe_request *req)
{
	return req->core.family == XECHO_AF_IPV4;
}

#endif /* _XECHO_ICMP_REQUEST_H */
