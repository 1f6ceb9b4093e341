// SPDX-License-Identifier: GPL-2.0
/*
 * The stack handles extension headers, and with them reassembly, only after
 * the input hook, and then hands a request straight to its own responder. So
 * for a request, and for nothing else, we run the stack's handlers a step
 * early. The headers are then validated as those of any packet are.
 *
 * Only a first fragment shows that it is part of a request. Fragments that come
 * before it go the usual way, and wait in the stack's queue. To recognise those
 * that come after it, we record a note in a small table: a hash of the source,
 * the identification and the VRF.
 *
 * A note can be overwritten, or be too late for a fragment on another CPU. The
 * stack then completes the request without us, and its own responder would
 * ignore the policy. So we disguise the first fragment with an ICMPv6 type that
 * nobody answers, and restore the type only if we complete the request.
 */
#include <linux/icmpv6.h>
#include <linux/jhash.h>
#include <linux/random.h>
#include <net/protocol.h>

#include "core/compat.h"

#include "extension.h"

/* A note is these two bits, and above them the hash. */
#define NOTE_USED BIT(0)
#define NOTE_DISGUISED BIT(1)

/* This type is reserved and informational, so the stack drops it silently. */
#define DISGUISE ICMPV6_MSG_MAX

void probe_fragments_init(struct probe_fragments *fragments)
{
	fragments->key = get_random_u32();
}

/*
 * The destination is left out, as a routing header changes it. The VRF counts,
 * so that a fragment from one VRF cannot complete another's request.
 */
static u32 note_for(const struct probe_fragments *fragments,
		    const struct sk_buff *skb, const struct probe_chain *chain)
{
	u32 source = __ipv6_addr_jhash(&ipv6_hdr(skb)->saddr, fragments->key);
	u32 vrf = netif_is_l3_master(skb->dev) ? skb->dev->ifindex : 0;
	u32 hash = jhash_2words((__force u32)chain->id, vrf, source);

	return (hash | NOTE_USED) & ~NOTE_DISGUISED;
}

static u32 slot_of(u32 note)
{
	return reciprocal_scale(note, PROBE_FRAGMENT_SLOTS);
}

bool probe_fragments_expect(const struct probe_fragments *fragments,
			    const struct sk_buff *skb,
			    const struct probe_chain *chain)
{
	u32 note = note_for(fragments, skb, chain);

	return (READ_ONCE(fragments->slots[slot_of(note)]) & ~NOTE_DISGUISED) ==
	       note;
}

static bool set_type(struct sk_buff *skb, unsigned int offset, u8 type)
{
	if (skb_ensure_writable(skb, offset + 1))
		return false;
	skb->data[offset] = type;
	if (skb->ip_summed == CHECKSUM_COMPLETE)
		skb->ip_summed = CHECKSUM_NONE;
	return true;
}

/* Leaves @note for a first fragment. Returns false if it must be dropped. */
static bool expect_rest(struct probe_fragments *fragments, struct sk_buff *skb,
			const struct probe_chain *chain, u32 note)
{
	const struct net *net = dev_net(skb->dev);

	if (chain->found == PROBE_FOUND_REQUEST) {
		if (!set_type(skb, skb->len - chain->message_len, DISGUISE))
			return false;
		note |= NOTE_DISGUISED;
	} else if (READ_ONCE(net->ipv4.sysctl_icmp_echo_enable_probe)) {
		/*
		 * The fragment ends before the ICMPv6 type, so we cannot
		 * disguise it, and Linux's own responder is on and might
		 * answer. RFC 8200 forbids such a fragment in any case.
		 */
		return false;
	}
	WRITE_ONCE(fragments->slots[slot_of(note)], note);
	return true;
}

/*
 * Clears the note of a reassembled packet, and restores its type if we
 * disguised it. Returns false if the packet must be dropped.
 */
static bool take_note(struct probe_fragments *fragments, struct sk_buff *skb,
		      u32 note)
{
	u32 *slot = &fragments->slots[slot_of(note)];
	int offset = skb_transport_offset(skb);
	u32 found = READ_ONCE(*slot);

	if ((found & ~NOTE_DISGUISED) != note)
		return true;
	WRITE_ONCE(*slot, 0);
	if (!(found & NOTE_DISGUISED) ||
	    probe_next_header(skb) != IPPROTO_ICMPV6 ||
	    !probe_peek_type(skb, offset, DISGUISE))
		return true;
	return set_type(skb, offset, ICMPV6_EXT_ECHO_REQUEST);
}

/*
 * This stands in for ip6_input_finish(), so it makes each check that the latter
 * makes before it calls a handler.
 */
bool probe_pass_extensions(struct probe_fragments *fragments,
			   struct sk_buff *skb, const struct probe_chain *chain)
{
	bool first = chain->fragmented &&
		     chain->found != PROBE_FOUND_LATER_FRAGMENT;
	int count = IP6CB(skb)->flags & IP6SKB_HOPBYHOP ? 1 : 0;
	u32 note = note_for(fragments, skb, chain);

	if (skb_orphan_frags_rx(skb, GFP_ATOMIC))
		goto drop;
	skb_clear_delivery_time(skb);
	do {
		const struct inet6_protocol *extension;
		u8 protocol = probe_next_header(skb);

		extension = rcu_dereference(inet6_protos[protocol]);
		if (!extension || !pskb_pull(skb, skb_transport_offset(skb)))
			goto drop;
		/*
		 * An earlier routing header may send the packet on to another
		 * host. So it is not disguised until its fragment header is
		 * reached.
		 */
		if (protocol == NEXTHDR_FRAGMENT && first) {
			first = false;
			if (!expect_rest(fragments, skb, chain, note))
				goto drop;
		}
		if (extension->handler(skb) <= 0)
			return false;
		if (count++ >= XECHO_EXTENSION_HEADERS_MAX ||
		    skb_headroom(skb) > SKB_MAX_RX_HEADROOM)
			goto drop;
	} while (probe_is_extension(probe_next_header(skb)));

	__skb_push(skb, -skb_network_offset(skb));
	if (!chain->fragmented || take_note(fragments, skb, note))
		return true;
drop:
	kfree_skb_reason(skb, SKB_DROP_REASON_NETFILTER_DROP);
	return false;
}
