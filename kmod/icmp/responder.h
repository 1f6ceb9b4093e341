/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A request's way through the module: recognise, admit, parse, look up, reply.
 * ipv4.c and ipv6.c recognise it and put the IP header on the reply; all else
 * is common. The reply leaves in the request's own skb.
 */
#ifndef _XECHO_ICMP_RESPONDER_H
#define _XECHO_ICMP_RESPONDER_H

#include <linux/netfilter.h>

#include "core/index.h"
#include "core/net.h"
#include "core/request.h"

/* One namespace in which "probe on" holds. */
struct probe_responder {
	struct xecho_net *xn;
	struct probe_routes __percpu *routes;
	kuid_t uid;
	struct nf_hook_ops hooks[2];
};

struct probe_request {
	struct xecho_request core;
	struct xecho_prefix destination;
	/* NULL once it has been sent. */
	struct sk_buff *skb;
};

/*
 * Returns false if the request is not ours after all. Otherwise BH is off
 * until probe_end(); it is on here when a firewall rule queued the packet.
 */
static inline bool probe_begin(struct probe_request *req,
			       const struct probe_responder *responder,
			       struct sk_buff *skb, int ifindex)
{
	const struct xecho_state *state = rcu_dereference(responder->xn->state);

	if (unlikely(!state || !state->policy->wanted[XECHO_PROTO_PROBE]))
		return false;
	local_bh_disable();
	req->core.state = state;
	req->core.link = xecho_link_find(state, ifindex);
	req->core.rule = NULL;
	req->core.kinds = XECHO_KINDS_PROBE;
	req->skb = skb;
	return true;
}

/* Returns the verdict for netfilter. */
static inline unsigned int probe_end(struct probe_request *req,
				     enum xecho_verdict verdict)
{
	xecho_account(&req->core, verdict);
	local_bh_enable();
	return req->skb ? NF_DROP : NF_STOLEN;
}

static inline bool probe_has_type(const struct sk_buff *skb, u8 type)
{
	const u8 *found;
	u8 copy;

	found = skb_header_pointer(skb, skb_transport_offset(skb), 1, &copy);
	return found && *found == type;
}

static inline bool probe_unicast_frame(const struct sk_buff *skb)
{
	return skb->pkt_type != PACKET_BROADCAST &&
	       skb->pkt_type != PACKET_MULTICAST;
}

enum xecho_verdict probe_answer(struct probe_request *req,
				__wsum pseudo_header);
void *probe_turn_around(struct sk_buff *skb, unsigned int header_len);

/* What ip_local_out() or ip6_local_out() returned, as a verdict. */
static inline enum xecho_verdict probe_sent(struct probe_request *req, int err)
{
	req->skb = NULL;
	return net_xmit_eval(err) ? XECHO_VERDICT_OUTPUT_DROPPED :
				    XECHO_VERDICT_ANSWERED;
}

unsigned int probe_ipv4_recognise(void *responder, struct sk_buff *skb,
				  const struct nf_hook_state *hook);
unsigned int probe_ipv6_recognise(void *responder, struct sk_buff *skb,
				  const struct nf_hook_state *hook);

#endif /* _XECHO_ICMP_RESPONDER_H */
