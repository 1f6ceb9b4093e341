/* SPDX-License-Identifier: GPL-2.0 */
/* Answering an echo request in the buffer that it came in, with no skb. */
#ifndef _XECHO_CLNP_DIRECT_H
#define _XECHO_CLNP_DIRECT_H

#include <linux/netdevice.h>
#include <uapi/linux/bpf.h>

#include "clnp/table/xdp.h"

/*
 * For a PDU that was sent to the MAC address of @dev. A reply may begin up to
 * @headroom octets before its request. After XDP_PASS nothing has been changed
 * or counted, and the PDU is the stack's to handle. Needs RCU with BH off.
 */
enum xdp_action xecho_clnp_answer(const struct net_device *dev,
				  struct clnp_direct *direct,
				  unsigned int headroom);

#endif /* _XECHO_CLNP_DIRECT_H */
