/* SPDX-License-Identifier: GPL-2.0 */
/* What the stack would do with a PROBE request before and after the policy. */
#ifndef _XECHO_XDP_ROUTING_H
#define _XECHO_XDP_ROUTING_H

#include "core/ipsec.h"

#include "request.h"

/* Matching a packet against IPsec's policies takes an skb. */
static inline bool xecho_xdp_ipsec_applies(const struct net *net)
{
	return xecho_ipsec_applies(net, XFRM_POLICY_IN) ||
	       xecho_ipsec_applies(net, XFRM_POLICY_OUT);
}

int xecho_xdp_routing_init(void);
void xecho_xdp_routing_exit(void);

/*
 * Both need RCU with BH off. They return true only if that is certain, and the
 * request was sent to an address of its own domain.
 */

/* Whether IP would deliver the request to the stack's responder. */
bool xecho_xdp_is_delivered(const struct xecho_xdp_request *req);

/*
 * Whether it would, and then send the reply as it is on the request's link. Our
 * reply goes to the sender's MAC address. If its route led elsewhere, whoever
 * forged an allowed source would get answers that the stack keeps from them.
 */
bool xecho_xdp_is_answerable(const struct xecho_xdp_request *req);

#endif /* _XECHO_XDP_ROUTING_H */
