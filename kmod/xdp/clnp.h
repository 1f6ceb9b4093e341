/* SPDX-License-Identifier: GPL-2.0 */
/* Handing a frame's CLNP PDU to xecho_clnp, and framing its reply. */
#ifndef _XECHO_XDP_CLNP_H
#define _XECHO_XDP_CLNP_H

#include <net/xdp.h>

#include "frame.h"

int xecho_xdp_clnp_init(void);
void xecho_xdp_clnp_exit(void);

enum xdp_action xecho_xdp_clnp(struct xdp_buff *xdp,
			       const struct net_device *dev,
			       struct xecho_frame *frame);

#endif /* _XECHO_XDP_CLNP_H */
