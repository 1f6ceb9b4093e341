/* SPDX-License-Identifier: GPL-2.0 */
/* What the stack would do with a PROBE request before and after the policy. */
#ifndef _XECHO_XDP_ROUTING_H
#define _XECHO_XDP_ROUTING_H

#include "core/ipsec.h"

#include "request.h"

/*
 * Matching a packet against IPsec's policies needs an skb. So where there is
 * any policy, PROBE is left to the stack.
 */
static inline bool xecho_xdp_ipsec_applies(const struct net *net)
{
	return xecho_ipsec_applies(net, XFRM_POLICY_IN) ||
	       xecho_ipsec_applies(net, XFRM_POLICY_OUT);
}

int xecho_xdp_routing_init(void);
void xecho_xdp_routing_exit(void);

/*
 * The two functions below need RCU with BH off. They return true only if the
 * answer is certain, and the request was sent to an address of its own domain.
 */

/* Whether IP would deliver the request to the stack's responder. */
bool xecho_xdp_is_delivered(const struct xecho_xdp_request *req);

/*
 * Whether IP would deliver the request, and then send the reply unchanged on
 * the request's link. Our reply goes to the sender's MAC address. If its route
 * led elsewhere, whoever forged an allowed source would get answers that the
 * stack keeps from them.
 */
bool xecho_xdp_is_answerable(const struct xecho_xdp_request *req);

#endif /* _XECHO_XDP_ROUTING_H */
