/* SPDX-License-Identifier: GPL-2.0 */
/* What IPv6's routing would do with a request. All of it needs RCU. */
#ifndef _XECHO_XDP_IPV6_H
#define _XECHO_XDP_IPV6_H

#include "request.h"

/* Whether the destination is routed to this host, and into no other VRF. */
bool xecho_xdp_ipv6_is_local(const struct xecho_xdp_request *req);

/*
 * Whether the stack would accept the source, and send the reply as it is on the
 * link that the request came in on.
 */
bool xecho_xdp_ipv6_leads_back(const struct xecho_xdp_request *req);

#endif /* _XECHO_XDP_IPV6_H */
