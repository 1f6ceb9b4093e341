/* SPDX-License-Identifier: GPL-2.0 */
/* The PROBE responder of the fast path. */
#ifndef _XECHO_XDP_PROBE_H
#define _XECHO_XDP_PROBE_H

#include <linux/netdevice.h>
#include <uapi/linux/bpf.h>

#include "frame.h"

/*
 * For a request that arrives on @dev. After XDP_TX the frame is the
 * reply. After XDP_PASS nothing has been changed or counted. Needs RCU with BH off.
 */
enum xdp_action xecho_xdp_probe(const struct net_device *dev,
				const struct xecho_frame *frame);

#endif /* _XECHO_XDP_PROBE_H */
