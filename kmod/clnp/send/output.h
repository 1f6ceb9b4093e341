/* SPDX-License-Identifier: GPL-2.0 */
/* Sending a CLNP PDU to its next hop, in segments if it must be. */
#ifndef _XECHO_CLNP_OUTPUT_H
#define _XECHO_CLNP_OUTPUT_H

#include "clnp/send/frame.h"
#include "clnp/table/adjacent.h"

/* Whether the PDU with this sound header fits in @mtu, whole or in segments. */
bool clnp_can_send(const u8 *header, unsigned int mtu);

int clnp_output_segments(struct clnp_stack *stack, struct sk_buff *skb,
			 const struct clnp_hop *hop, unsigned int mtu);

/*
 * Consumes @skb, which holds one PDU with a sound and linear header, and sends no
 * more than @mtu octets at a time. Returns 0, -EMSGSIZE, or an error of
 * clnp_frame_send().
 */
static inline int clnp_output(struct clnp_stack *stack, struct sk_buff *skb,
			      const struct clnp_hop *hop, unsigned int mtu)
{
	if (unlikely(skb->len > mtu))
		return clnp_output_segments(stack, skb, hop, mtu);
	return clnp_frame_send(stack, skb, hop->link->dev, hop->lladdr);
}

#endif /* _XECHO_CLNP_OUTPUT_H */
