/* SPDX-License-Identifier: GPL-2.0 */
/* Whether IPsec has any say in a namespace. */
#ifndef _XECHO_IPSEC_H
#define _XECHO_IPSEC_H

#include <net/xfrm.h>

/* @direction is XFRM_POLICY_IN or XFRM_POLICY_OUT. */
static inline bool xecho_ipsec_applies(const struct net *net, int direction)
{
#ifdef CONFIG_XFRM
	return READ_ONCE(net->xfrm.policy_count[direction]) ||
	       READ_ONCE(net->xfrm.policy_default[direction]) ==
		       XFRM_USERPOLICY_BLOCK;
#else
	return false;
#endif
}

#endif /* _XECHO_IPSEC_H */
