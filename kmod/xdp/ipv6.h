/* SPDX-License-Identifier: GPL-2.0 */
/* What IPv6's routing would do with a request. All of it needs RCU. */
#ifndef _XECHO_XDP_IPV6_H
#define _XECHO_XDP_IPV6_H

#include "request.h"

/* Whether the destination is routed to this host, and into no other VRF. */
bool xecho_xdp_ipv6_is_local(const struct xecho_xdp_request *req);

/*
 * Whether the reply would leave on the request's link, unfragmented and with no
 * encapsulation.
 */
enum xecho_xdp_finding
xecho_xdp_ipv6_leads_back(const struct xecho_xdp_request *req);

#endif /* _XECHO_XDP_IPV6_H */
