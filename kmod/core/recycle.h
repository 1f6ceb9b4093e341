/* SPDX-License-Identifier: GPL-2.0 */
/* Replying in the request's own skb, which spares an allocation and a copy. */
#ifndef _XECHO_RECYCLE_H
#define _XECHO_RECYCLE_H

#include <linux/if_vlan.h>
#include <linux/skbuff.h>

/*
 * Makes a received skb look like one that this host has just built, but for
 * its control block and checksum state.
 */
static inline void xecho_skb_recycle(struct sk_buff *skb)
{
	skb_orphan(skb);
	skb_scrub_packet(skb, true);
	skb_clear_hash(skb);
	skb_set_queue_mapping(skb, 0);
	skb_reset_redirect(skb);
	__vlan_hwaccel_clear_tag(skb);
	skb_init_secmark(skb);
	/* Segment routing would copy the old link header along with the packet. */
	skb_unset_mac_header(skb);
	skb->mac_len = 0;
	skb->encapsulation = 0;
	skb->inner_protocol = 0;
	skb->priority = 0;
#ifdef CONFIG_NET_SCHED
	skb->tc_index = 0;
#endif
}

#endif /* _XECHO_RECYCLE_H */
