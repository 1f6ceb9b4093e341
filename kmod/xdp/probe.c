// SPDX-License-Identifier: GPL-2.0
#include "core/net.h"
#include "icmp/answer.h"
#include "icmp/codec.h"

#include "probe.h"
#include "reply.h"
#include "routing.h"

/*
 * Like xecho_net(), but without its rcu_read_lock() and rcu_read_unlock(). The
 * caller holds RCU already, so this saves two calls.
 */
static const struct xecho_net *net_of(const struct net_device *dev)
{
	return rcu_dereference(dev_net(dev)->gen)->ptr[xecho_net_id];
}

/*
 * The stack routes a request first, and then admits it. Here routing comes
 * last, because a refusal needs fewer lookups than an answer. Until then the
 * request may turn out to be one for the stack, such as one for another host.
 * So it is counted only after routing, and the rate limiter is refunded if we
 * pass it on.
 */
static enum xdp_action respond(const struct xecho_state *state,
			       const struct xecho_link *link,
			       const struct xecho_frame *frame,
			       unsigned long version, u8 family)
{
	u8 *message = frame->packet + frame->header_len;
	u32 len = frame->len - frame->header_len;
	struct xecho_xdp_request req = {
		.core.state = state,
		.core.link = link,
		.core.rule = NULL,
		.core.source = xecho_frame_address(frame, false),
		.core.family = family,
		.core.kinds = probe_kinds(message, len),
		.core.path = XECHO_PATH_XDP,
		.frame = frame,
		.version = version,
	};
	enum xecho_verdict verdict;

	verdict = xecho_admit_policy(&req.core);
	if (!verdict) {
		/*
		 * A checksum that looks wrong may be one that a virtual machine
		 * has left for the stack to fill in.
		 */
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
	xecho_probe_answer(&req.core, message, len, true);
	xecho_frame_reverse_ip(frame);
	xecho_frame_reverse_ethernet(frame, link->dev->dev_addr);
	return XDP_TX;
}

enum xdp_action xecho_xdp_probe(const struct net_device *dev,
				const struct xecho_frame *frame)
{
	const struct xecho_state *state = rcu_dereference(net_of(dev)->state);
	const struct xecho_link *link;
	unsigned long version;

	if (!state || !state->policy->wanted[XECHO_PROTO_PROBE])
		return XDP_PASS;
	version = xecho_state_version(state);
	link = xecho_link_find(state, dev->ifindex);
	if (!link || link->dev != dev)
		return XDP_PASS;
	/*
	 * The family is a constant in each call, so the compiler inlines two
	 * copies that do not test the IP version again.
	 */
	if (frame->family == XECHO_AF_IPV4)
		return respond(state, link, frame, version, XECHO_AF_IPV4);
	return respond(state, link, frame, version, XECHO_AF_IPV6);
}
