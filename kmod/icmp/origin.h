/* SPDX-License-Identifier: GPL-2.0 */
/* Where a request came from, and whose address it went to. Both need RCU. */
#ifndef _XECHO_ICMP_ORIGIN_H
#define _XECHO_ICMP_ORIGIN_H

#include "request.h"
#include "vrf.h"

/*
 * The device that the request came in on, or NULL if that cannot be told. It
 * is in the namespace of the request's state, and decides the security domain.
 */
const struct net_device *probe_origin(const struct probe_request *req,
				      const struct probe_vrfs *vrfs);

/* Whether the request's destination belongs to the domain that it came from. */
bool probe_sees_destination(const struct probe_request *req);

#endif /* _XECHO_ICMP_ORIGIN_H */
