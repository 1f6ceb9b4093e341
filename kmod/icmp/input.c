// SPDX-License-Identifier: GPL-2.0
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>

#include "core/compat.h"

#include "input.h"
#include "responder.h"

/*
 * Our hooks have this variable's address as their private data, so that
 * run_later_hooks() can find them among the others.
 */
static char our_mark;

/* The responder and the state of the namespace that a request is for. */
struct owner {
	struct probe_responder *responder;
	const struct xecho_state *state;
};

/* Returns false if the packet is for a namespace that lacks "probe on". */
static bool find_owner(struct owner *owner, const struct sk_buff *skb,
		       const struct nf_hook_state *hook)
{
	const struct net *net = hook->net;

	/*
	 * A packet for an ipvlan in l3s mode passes only the hooks of the
	 * parent's namespace. Its route does belong to the ipvlan's namespace,
	 * so we take the namespace from there.
	 */
	if (netif_has_l3_rx_handler(hook->in))
		net = dev_net(xecho_dst_dev(skb_dst(skb)));
	owner->responder = rcu_dereference(probe_net(net)->responder);
	if (!owner->responder)
		return false;
	owner->state = rcu_dereference(owner->responder->xn->state);
	return owner->state && owner->state->policy->wanted[XECHO_PROTO_PROBE];
}

/*
 * Hooks of our own priority may come after ours. One is ipvlan's, which sets
 * skb->dev; another may be a firewall's. We are about to take the packet, so
 * they get their turn now. Returns false if one of them consumed it.
 */
static bool run_later_hooks(struct sk_buff *skb,
			    const struct nf_hook_state *hook)
{
	const struct netns_nf *nf = &hook->net->nf;
	const struct nf_hook_entries *entries;
	struct nf_hook_state state;
	unsigned int next;

	if (hook->pf == NFPROTO_IPV4)
		entries = rcu_dereference(nf->hooks_ipv4[NF_INET_LOCAL_IN]);
	else
		entries = rcu_dereference(nf->hooks_ipv6[NF_INET_LOCAL_IN]);
	if (!entries)
		return true;
	next = entries->num_hook_entries;
	while (next && entries->hooks[next - 1].priv != &our_mark)
		next--;
	/* Ours is the last, or it is being removed. */
	if (next == entries->num_hook_entries || !next)
		return true;
	state = *hook;
	return nf_hook_slow(skb, &state, entries, next) == 1;
}

/* The stack has reassembled fragments before this hook. */
static unsigned int recognise_ipv4(void *priv, struct sk_buff *skb,
				   const struct nf_hook_state *hook)
{
	struct owner owner;

	if (ip_hdr(skb)->protocol != IPPROTO_ICMP ||
	    !probe_peek_type(skb, skb_transport_offset(skb), ICMP_EXT_ECHO) ||
	    !find_owner(&owner, skb, hook))
		return NF_ACCEPT;
	if (!run_later_hooks(skb, hook))
		return NF_STOLEN;
	/* Older kernels leave BH on for a packet from a firewall's queue. */
	local_bh_disable();
	probe_respond(owner.responder, owner.state, skb, XECHO_AF_IPV4);
	local_bh_enable();
	return NF_STOLEN;
}

static bool is_ipv6_request(const struct sk_buff *skb)
{
	return probe_next_header(skb) == IPPROTO_ICMPV6 &&
	       probe_peek_type(skb, skb_transport_offset(skb),
			       ICMPV6_EXT_ECHO_REQUEST);
}

/* Takes a packet that may be a request or part of one, and consumes it. */
static void take_ipv6(const struct owner *owner, struct sk_buff *skb,
		      const struct nf_hook_state *hook,
		      const struct probe_chain *chain)
{
	if (probe_is_extension(probe_next_header(skb)) &&
	    !probe_pass_extensions(&owner->responder->fragments, skb, chain))
		return;
	if (is_ipv6_request(skb))
		probe_respond(owner->responder, owner->state, skb,
			      XECHO_AF_IPV6);
	else /* The stack goes on from the header at which we stopped. */
		hook->okfn(hook->net, hook->sk, skb);
}

/* Out of line, so that ordinary packets do not pay for its variables. */
static noinline unsigned int examine_ipv6(struct sk_buff *skb,
					  const struct nf_hook_state *hook)
{
	struct probe_chain chain;
	struct owner owner;

	probe_peek_chain(skb, probe_next_header(skb), skb_transport_offset(skb),
			 &chain);
	if (chain.found == PROBE_FOUND_OTHER || !find_owner(&owner, skb, hook))
		return NF_ACCEPT;
	if (chain.found == PROBE_FOUND_LATER_FRAGMENT &&
	    !probe_fragments_expect(&owner.responder->fragments, skb, &chain))
		return NF_ACCEPT;
	if (!run_later_hooks(skb, hook))
		return NF_STOLEN;
	local_bh_disable();
	take_ipv6(&owner, skb, hook, &chain);
	local_bh_enable();
	return NF_STOLEN;
}

/*
 * The stack has handled any hop-by-hop options before this hook. IPsec headers
 * need no handling here, since a packet passes the hook again after IPsec.
 */
static unsigned int recognise_ipv6(void *priv, struct sk_buff *skb,
				   const struct nf_hook_state *hook)
{
	if (!probe_is_extension(probe_next_header(skb)) &&
	    !is_ipv6_request(skb))
		return NF_ACCEPT;
	return examine_ipv6(skb, hook);
}

/* Last, so that the input firewall has had its say. */
static const struct nf_hook_ops hooks[] = {
	{
		.hook = recognise_ipv4,
		.priv = &our_mark,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = NF_IP_PRI_LAST,
	},
	{
		.hook = recognise_ipv6,
		.priv = &our_mark,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = NF_IP6_PRI_LAST,
	},
};

int probe_input_attach(struct net *net)
{
	return nf_register_net_hooks(net, hooks, ARRAY_SIZE(hooks));
}

void probe_input_detach(struct net *net)
{
	nf_unregister_net_hooks(net, hooks, ARRAY_SIZE(hooks));
}
