/* SPDX-License-Identifier: GPL-2.0 */
/* What IPv4's routing would do with a request. All of it needs RCU. */
#ifndef _XECHO_XDP_IPV4_H
#define _XECHO_XDP_IPV4_H

#include "request.h"

/* Whether the destination is routed to this host, and into no other VRF. */
bool xecho_xdp_ipv4_is_local(const struct xecho_xdp_request *req);

/*
 * Whether IP input looks up a route to check the source. If it does not, it
 * refuses no source but this host's own addresses.
 */
bool xecho_xdp_ipv4_routes_source(const struct xecho_xdp_request *req);

/* Whether IP input would accept the source, however strict rp_filter is. */
enum xecho_xdp_finding
xecho_xdp_ipv4_takes_source(const struct xecho_xdp_request *req);

/*
 * Whether IP input would accept the source, and the reply would leave on the
 * request's link, unfragmented and with no encapsulation.
 */
enum xecho_xdp_finding
xecho_xdp_ipv4_leads_back(const struct xecho_xdp_request *req);

#endif /* _XECHO_XDP_IPV4_H */
