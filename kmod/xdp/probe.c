// SPDX-License-Identifier: GPL-2.0
#include "core/net.h"
#include "icmp/answer.h"
#include "icmp/codec.h"

#include "probe.h"
#include "reply.h"
#include "routing.h"

/* Returns false if PROBE is off in the namespace of @dev, or @dev is too new. */
static bool begin(struct xecho_xdp_request *req, const struct net_device *dev,
		  const struct xecho_frame *frame)
{
	const struct xecho_state *state;

	state = rcu_dereference(xecho_net(dev_net(dev))->state);
	if (!state || !state->policy->wanted[XECHO_PROTO_PROBE])
		return false;
	req->frame = frame;
	req->version = xecho_state_version(state);
	req->core.state = state;
	req->core.link = xecho_link_find(state, dev->ifindex);
	req->core.rule = NULL;
	req->core.family = frame->family;
	req->core.kinds = probe_kinds(frame->packet + frame->header_len,
				      frame->len - frame->header_len);
	req->core.path = XECHO_PATH_XDP;
	xecho_frame_address(&req->core.source, frame, false);
	return req->core.link && req->core.link->dev == dev;
}

/*
 * The stack routes a request first, and then admits it. Here routing comes last,
 * because a refusal needs less of it than an answer. Until then the request may
 * be for another host, so nothing is counted, and the rate limiter is paid back.
 */
enum xdp_action xecho_xdp_probe(const struct net_device *dev,
				const struct xecho_frame *frame)
{
	struct xecho_xdp_request req;
	enum xecho_verdict verdict;

	if (!begin(&req, dev, frame))
		return XDP_PASS;
	verdict = xecho_admit_policy(&req.core);
	if (!verdict) {
		/* A virtual machine may have left it for the stack to fill in. */
		if (!xecho_frame_sum_is_right(frame))
			return XDP_PASS;
		verdict = xecho_admit_rate(&req.core);
	}
	if (verdict ? !xecho_xdp_is_delivered(&req) :
		      !xecho_xdp_is_answerable(&req)) {
		xecho_refund_rate(&req.core, verdict);
		return XDP_PASS;
	}
	xecho_account(&req.core, verdict);
	if (verdict)
		return XDP_DROP;
	xecho_probe_answer(&req.core, frame->packet + frame->header_len,
			   frame->len - frame->header_len, true);
	xecho_frame_reverse_ip(frame);
	xecho_frame_reverse_ethernet(frame, dev->dev_addr);
	return XDP_TX;
}
