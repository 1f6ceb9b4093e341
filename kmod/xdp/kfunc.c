// SPDX-License-Identifier: GPL-2.0
#include <linux/bpf.h>
#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/if_vlan.h>
#include <net/xdp.h>

#include "arrival.h"
#include "clnp.h"
#include "kfunc.h"
#include "probe.h"
#include "reply.h"

/* Gives a reply the priority of its VLAN, and takes the request's trailer off. */
static void finish_reply(struct xdp_buff *xdp, struct net_device *dev,
			 const struct xecho_frame *frame)
{
	u8 *end = frame->packet + frame->len, *padded;

	if (frame->tag_type)
		put_unaligned_be16((frame->tci & VLAN_VID_MASK) |
					   vlan_dev_get_egress_qos_mask(dev, 0),
				   frame->start + ETH_HLEN);
	if (end == xdp->data_end)
		return;
	/* Not every driver pads what XDP sends, so a short frame keeps its padding. */
	padded = min((u8 *)xdp->data_end, frame->start + ETH_ZLEN);
	while (end < padded)
		*end++ = 0;
	xdp->data_end = end;
}

/*
 * With AF_XDP in zero-copy mode, every frame of a queue lies in a process's
 * memory. That process could change a request between its check and its use.
 */
static bool is_in_user_memory(const struct xdp_buff *xdp)
{
	return xdp->rxq->mem.type == MEM_TYPE_XSK_BUFF_POOL;
}

__bpf_kfunc_start_defs();

/*
 * The verifier does not know that this can move the ends of the frame. That is
 * safe, because the program's old pointers stay inside the same buffer.
 */
__bpf_kfunc __flatten __xecho_hot int bpf_xecho_xdp(struct xdp_md *ctx)
{
	struct xdp_buff *xdp = (struct xdp_buff *)ctx;
	enum xdp_action action = XDP_PASS;
	struct xecho_frame frame;
	struct net_device *dev;

	if (!xecho_frame_recognise(&frame, xdp->data,
				   xdp->data_end - xdp->data) ||
	    xdp_buff_has_frags(xdp) || is_in_user_memory(xdp))
		return XDP_PASS;

	rcu_read_lock();
	dev = xecho_xdp_arrival(xdp->rxq->dev, &frame);
	if (dev && frame.family == XECHO_AF_NSAP)
		action = xecho_xdp_clnp(xdp, dev, &frame);
	else if (dev)
		action = xecho_xdp_probe(dev, &frame);
	if (action == XDP_TX)
		finish_reply(xdp, dev, &frame);
	rcu_read_unlock();
	return action;
}

__bpf_kfunc_end_defs();

BTF_KFUNCS_START(kfunc_ids)
BTF_ID_FLAGS(func, bpf_xecho_xdp)
BTF_KFUNCS_END(kfunc_ids)

/*
 * A program in a devmap or a cpumap sees a frame that has left its link of
 * arrival, and cannot send a reply there.
 */
static int refuse_map_programs(const struct bpf_prog *prog, u32 id)
{
	const struct bpf_prog *caller = prog->aux->dst_prog ?: prog;

	if (caller->expected_attach_type == BPF_XDP_DEVMAP ||
	    caller->expected_attach_type == BPF_XDP_CPUMAP)
		return -EACCES;
	return 0;
}

static const struct btf_kfunc_id_set kfuncs = {
	.owner = THIS_MODULE,
	.set = &kfunc_ids,
	.filter = refuse_map_programs,
};

int __init xecho_xdp_kfunc_init(void)
{
	return register_btf_kfunc_id_set(BPF_PROG_TYPE_XDP, &kfuncs);
}
