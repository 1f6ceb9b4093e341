/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A request's way through the module: recognise, admit, parse, look up, reply.
 * ipv4.c and ipv6.c recognise it and put the IP header on the reply; all else
 * is common. The reply leaves in the request's own skb.
 *
 * The steps are inline, so that each IP version gets one function, in which
 * the request stays in registers. As calls they cost a tenth of a reply.
 */
#ifndef _XECHO_ICMP_RESPONDER_H
#define _XECHO_ICMP_RESPONDER_H

#include <linux/inetdevice.h>
#include <linux/netfilter.h>
#include <net/addrconf.h>
#include <net/checksum.h>

#include "core/index.h"
#include "core/net.h"
#include "core/recycle.h"
#include "core/request.h"

#include "lookup.h"

/* Up to this length, summing in line beats calling csum_partial(). */
#define PROBE_SHORT 40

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
	/* Where the ICMP message begins in the skb's data. */
	unsigned int offset;
	/* NULL once it has been sent. */
	struct sk_buff *skb;
};

/* Returns false if the request is not ours after all. */
static __always_inline bool probe_begin(struct probe_request *req,
					const struct probe_responder *responder,
					struct sk_buff *skb, int ifindex)
{
	const struct xecho_state *state = rcu_dereference(responder->xn->state);

	if (unlikely(!state || !state->policy->wanted[XECHO_PROTO_PROBE]))
		return false;
	req->core.state = state;
	req->core.link = xecho_link_find(state, ifindex);
	req->core.rule = NULL;
	req->core.kinds = XECHO_KINDS_PROBE;
	req->offset = skb_transport_offset(skb);
	req->skb = skb;
	return true;
}

/* Returns the verdict for netfilter. */
static __always_inline unsigned int probe_end(struct probe_request *req,
					      enum xecho_verdict verdict)
{
	xecho_account(&req->core, verdict);
	return req->skb ? NF_DROP : NF_STOLEN;
}

/*
 * A hook wants BH off and the ICMP type in the skb's head. Older kernels leave
 * BH on for a packet that a program accepts from a firewall queue. If either
 * is lacking, probe_recognise_again() sees to both and calls the hook again.
 */
static __always_inline bool probe_hook_is_ready(const struct sk_buff *skb)
{
	return in_softirq() && skb_transport_offset(skb) < skb_headlen(skb);
}

unsigned int probe_recognise_again(void *responder, struct sk_buff *skb,
				   const struct nf_hook_state *hook);

static inline bool probe_unicast_frame(const struct sk_buff *skb)
{
	return skb->pkt_type != PACKET_BROADCAST &&
	       skb->pkt_type != PACKET_MULTICAST;
}

bool probe_sum_is_right(struct sk_buff *skb, __wsum pseudo_header);

/*
 * Summed here whatever the device claims: the reply's checksum is derived
 * from the request's, which must therefore be right.
 */
static __always_inline bool
probe_checksum_is_right(const struct probe_request *req, __wsum pseudo_header)
{
	struct sk_buff *skb = req->skb;
	unsigned int len = skb->len - req->offset;

	if (unlikely(skb_is_nonlinear(skb) || len > PROBE_SHORT ||
		     skb->ip_summed == CHECKSUM_PARTIAL))
		return probe_sum_is_right(skb, pseudo_header);
	return probe_sum(skb->data + req->offset, len,
			 le32_to_cpu((__force __le32)pseudo_header)) == 0xffff;
}

static __always_inline enum xecho_verdict probe_admit(struct probe_request *req,
						      __wsum pseudo_header)
{
	struct sk_buff *skb = req->skb;
	unsigned int len = skb->len - req->offset;
	enum xecho_verdict verdict;

	if (unlikely(len < PROBE_EXTENSION))
		return XECHO_VERDICT_TRUNCATED;
	if (unlikely(skb_is_nonlinear(skb)) &&
	    !pskb_may_pull(skb, req->offset + min_t(u32, len, PROBE_PAYLOAD)))
		return XECHO_VERDICT_NO_MEMORY;
	req->core.kinds = probe_kinds(skb->data + req->offset, len);

	verdict = xecho_admit_policy(&req->core);
	if (unlikely(verdict))
		return verdict;
	if (unlikely(!probe_checksum_is_right(req, pseudo_header)))
		return XECHO_VERDICT_BAD_CHECKSUM;
	return xecho_admit_rate(&req->core);
}

/* Whether @address is the link's first IPv4 one, which spares a hash lookup. */
static __always_inline bool probe_has_first(const struct xecho_link *link,
					    const struct xecho_prefix *address)
{
	const struct in_device *in_dev = __in_dev_get_rcu(link->dev);
	const struct in_ifaddr *first;

	if (xecho_prefix_len(address) != 32 || !in_dev)
		return false;
	first = rcu_dereference(in_dev->ifa_list);
	return first && ntohl(first->ifa_local) == address->word[0] >> 32;
}

/* Whether the link that holds the request's destination is in sight. */
static __always_inline bool
probe_sees_destination(const struct xecho_state *state,
		       const struct xecho_link *viewer,
		       const struct xecho_prefix *destination)
{
	if (probe_has_first(viewer, destination) ||
	    xecho_index_has(state, viewer, destination))
		return true;
	/* All of 127.0.0.0/8 is the loopback link's. */
	return viewer->dev->flags & IFF_LOOPBACK &&
	       xecho_prefix_len(destination) == 32 &&
	       destination->word[0] >> 56 == IN_LOOPBACKNET;
}

/* Unless the verdict is silence, leaves the ICMP reply in the skb. */
static __always_inline enum xecho_verdict
probe_answer(struct probe_request *req, __wsum pseudo_header)
{
	struct probe_result result = { .code = PROBE_MALFORMED };
	enum xecho_verdict verdict = probe_admit(req, pseudo_header);
	struct probe_query query;
	struct sk_buff *skb = req->skb;
	u8 *message;

	if (unlikely(verdict))
		return verdict;
	if (unlikely(skb_linearize_cow(skb)))
		return XECHO_VERDICT_NO_MEMORY;
	message = skb->data + req->offset;
	query = probe_parse(message, skb->len - req->offset);
	if (likely(query.kind))
		result = probe_sees_destination(req->core.state, req->core.link,
						&req->destination) ?
				 probe_look_up(req->core.state, req->core.link,
					       query) :
				 probe_not_found(query);
	probe_make_reply(message, result);
	return XECHO_VERDICT_ANSWERED;
}

/*
 * The caller writes the control block, and an IP header at the start of the
 * data: options and extension headers go.
 */
static __always_inline void probe_turn_around(const struct probe_request *req,
					      unsigned int header_len)
{
	struct sk_buff *skb = req->skb;

	__skb_pull(skb, req->offset - header_len);
	skb_reset_network_header(skb);

	xecho_skb_recycle(skb);
	if (unlikely(skb_is_gso(skb)))
		skb_gso_reset(skb);
	skb->ip_summed = CHECKSUM_NONE;
}

/* What the output path returned, as a verdict. */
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
