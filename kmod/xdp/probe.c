// SPDX-License-Identifier: GPL-2.0
#include <linux/hash.h>
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>
#include <net/l3mdev.h>

#include "core/index.h"
#include "core/net.h"
#include "icmp/answer.h"
#include "icmp/codec.h"

#include "ipv4.h"
#include "ipv6.h"
#include "probe.h"

#define LOCAL_ROUTE_BITS 4

/*
 * One of this host's addresses that was found to be routed here. A change of
 * addresses moves the kernel's generation of routes. Deleting an IPv6 route by
 * hand does not, so an entry also lasts only a jiffy.
 */
struct local_route {
	struct xecho_prefix address;
	const struct xecho_link *arrival;
	unsigned long jiffy;
	int generation;
};

static DEFINE_PER_CPU(struct local_route, local_routes[1 << LOCAL_ROUTE_BITS]);

static bool is_ipv4(const struct xecho_xdp_request *req)
{
	return req->core.family == XECHO_AF_IPV4;
}

static void read_addresses(struct xecho_xdp_request *req)
{
	const u8 *ip = req->frame->packet;

	if (is_ipv4(req)) {
		const __be32 *both = (const __be32 *)(ip + FRAME_IPV4_SOURCE);

		xecho_ipv4_prefix(&req->core.source, get_unaligned(both));
		xecho_ipv4_prefix(&req->destination, get_unaligned(both + 1));
	} else {
		const struct in6_addr *both =
			(const struct in6_addr *)(ip + FRAME_IPV6_SOURCE);

		xecho_ipv6_prefix(&req->core.source, both);
		xecho_ipv6_prefix(&req->destination, both + 1);
	}
}

static bool link_takes_ip(const struct xecho_xdp_request *req)
{
	const struct xecho_link *link = req->core.link;
	const struct inet6_dev *idev;

	if (link->domain.vrf) {
		const struct net_device *vrf = l3mdev_master_dev_rcu(link->dev);

		if (!vrf || !netif_running(vrf))
			return false;
	}
	if (is_ipv4(req))
		return __in_dev_get_rcu(link->dev);
	idev = __in6_dev_get(link->dev);
	return idev && !READ_ONCE(idev->cnf.disable_ipv6);
}

static bool is_routed_here(const struct xecho_xdp_request *req)
{
	const struct xecho_prefix *address = &req->destination;
	u32 slot = hash_64(address->word[0] ^ address->word[1],
			   LOCAL_ROUTE_BITS);
	struct local_route *known = this_cpu_ptr(&local_routes[slot]);
	struct net *net = req->core.state->net;
	bool ipv4 = is_ipv4(req);
	int generation = ipv4 ? rt_genid_ipv4(net) : rt_genid_ipv6(net);
	bool rules = ipv4 ? fib4_has_custom_rules(net) :
			    fib6_has_custom_rules(net);

	if (known->jiffy == jiffies && known->generation == generation &&
	    known->arrival == req->core.link &&
	    xecho_prefix_equal(&known->address, address) && !rules)
		return true;
	if (!(ipv4 ? xecho_xdp_ipv4_is_local(req) :
		     xecho_xdp_ipv6_is_local(req)))
		return false;
	/*
	 * A rule can route each source differently. On a real-time kernel, one
	 * request can preempt another.
	 */
	if (!rules && !IS_ENABLED(CONFIG_PREEMPT_RT))
		*known = (struct local_route){ *address, req->core.link,
					       jiffies, generation };
	return true;
}

/*
 * Whether the request would reach the stack's responder, at an address of its
 * own domain. Its source is checked later.
 */
static bool is_ours(const struct xecho_xdp_request *req)
{
	const struct xecho_state *state = req->core.state;

	return link_takes_ip(req) && !xecho_xdp_ipsec_applies(state->net) &&
	       xecho_index_has(state, req->core.link, &req->destination) &&
	       is_routed_here(req);
}

/* IP input drops some sources before the policy is asked, and those must not count. */
static enum xdp_action refuse(const struct xecho_xdp_request *req,
			      enum xecho_verdict verdict)
{
	if (is_ipv4(req) && !xecho_xdp_ipv4_takes_source(req))
		return XDP_PASS;
	xecho_account(&req->core, verdict);
	return XDP_DROP;
}

/*
 * The reply goes to the sender's MAC address. If its route led elsewhere, then
 * whoever forges an allowed source would get answers that the stack keeps from them.
 */
static bool leads_back(const struct xecho_xdp_request *req)
{
	return is_ipv4(req) ? xecho_xdp_ipv4_leads_back(req) :
			      xecho_xdp_ipv6_leads_back(req);
}

enum xdp_action xecho_xdp_probe(const struct net_device *dev,
				const struct xecho_frame *frame)
{
	const struct xecho_state *state;
	u8 *message = frame->packet + frame->header_len;
	u32 len = frame->len - frame->header_len;
	struct xecho_xdp_request req;
	enum xecho_verdict verdict;

	state = rcu_dereference(xecho_net(dev_net(dev))->state);
	if (!state || !state->policy->wanted[XECHO_PROTO_PROBE])
		return XDP_PASS;
	req = (struct xecho_xdp_request){
		.core.state = state,
		.core.link = xecho_link_find(state, dev->ifindex),
		.core.family = frame->family,
		.core.kinds = probe_kinds(message, len),
		.core.path = XECHO_PATH_XDP,
		.frame = frame,
	};
	read_addresses(&req);
	if (!req.core.link || req.core.link->dev != dev || !is_ours(&req))
		return XDP_PASS;

	verdict = xecho_admit_policy(&req.core);
	if (verdict)
		return refuse(&req, verdict);
	/* A virtual machine may have left the checksum for the stack to fill in. */
	if (!xecho_frame_sum_is_right(frame))
		return XDP_PASS;
	verdict = xecho_admit_rate(&req.core);
	if (verdict)
		return refuse(&req, verdict);
	if (!leads_back(&req)) {
		xecho_refund_rate(&req.core);
		return XDP_PASS;
	}

	xecho_probe_answer(&req.core, message, len, true);
	xecho_frame_reverse_ip(frame);
	xecho_account(&req.core, XECHO_VERDICT_ANSWERED);
	return XDP_TX;
}
