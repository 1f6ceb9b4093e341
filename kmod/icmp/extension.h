/* SPDX-License-Identifier: GPL-2.0 */
/* Getting at a request that lies behind IPv6 extension headers. */
#ifndef _XECHO_ICMP_EXTENSION_H
#define _XECHO_ICMP_EXTENSION_H

#include "peek.h"

#define PROBE_FRAGMENT_SLOTS 256

/* The fragmented requests whose first fragment has come. */
struct probe_fragments {
	u32 key;
	u32 slots[PROBE_FRAGMENT_SLOTS];
};

static inline u8 probe_next_header(const struct sk_buff *skb)
{
	return skb_network_header(skb)[IP6CB(skb)->nhoff];
}

void probe_fragments_init(struct probe_fragments *fragments);

/* Whether the fragment that @chain describes continues a request. */
bool probe_fragments_expect(const struct probe_fragments *fragments,
			    const struct sk_buff *skb,
			    const struct probe_chain *chain);

/*
 * Has the stack handle the extension headers now. Returns false if that
 * consumed @skb. Otherwise it is a whole packet, with its data at the IP header
 * and its transport header after the extensions. Needs RCU with BH off.
 */
bool probe_pass_extensions(struct probe_fragments *fragments,
			   struct sk_buff *skb,
			   const struct probe_chain *chain);

#endif /* _XECHO_ICMP_EXTENSION_H */
