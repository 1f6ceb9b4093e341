// SPDX-License-Identifier: GPL-2.0
#include "clnp/receive/direct.h"

#include "clnp.h"
#include "flows.h"
#include "reply.h"

/* XDP_TX puts a struct xdp_frame in the headroom, and some drivers a header too. */
#define HEADROOM_KEPT (sizeof(struct xdp_frame) + 32)

static DEFINE_PER_CPU(void *, clnp_flows);

int __init xecho_xdp_clnp_init(void)
{
	return xecho_flows_alloc(&clnp_flows,
				 CLNP_FLOWS * sizeof(struct clnp_flow));
}

void xecho_xdp_clnp_exit(void)
{
	xecho_flows_free(&clnp_flows);
}

/* The reply holds the whole request, so it grows into the headroom. */
enum xdp_action xecho_xdp_clnp(struct xdp_buff *xdp,
			       const struct net_device *dev,
			       struct xecho_frame *frame)
{
	long headroom = xdp->data - xdp->data_hard_start - HEADROOM_KEPT;
	struct clnp_direct direct = { frame->packet, frame->len };
	enum xdp_action action;

	/* An earlier program's metadata would be in the way. */
	if (headroom < 0 || xdp->data_meta < xdp->data)
		return XDP_PASS;
	memcpy(direct.lladdr, frame->start + FRAME_SOURCE, ETH_ALEN);
	/* On a real-time kernel, one request can preempt another. */
	if (!IS_ENABLED(CONFIG_PREEMPT_RT))
		direct.flows = this_cpu_read(clnp_flows);
	action = xecho_clnp_answer(dev, &direct, headroom);
	if (action == XDP_TX) {
		frame->packet = direct.pdu;
		frame->len = direct.len;
		xecho_frame_wrap_clnp(frame, direct.lladdr, dev->dev_addr);
		xdp->data_meta -= (u8 *)xdp->data - frame->start;
		xdp->data = frame->start;
	}
	return action;
}
