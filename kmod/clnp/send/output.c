// SPDX-License-Identifier: GPL-2.0
#include "core/compat.h"
#include "clnp/send/output.h"
#include "clnp/wire/compose.h"

static bool is_report(const u8 *header)
{
	return (header[CLNP_FLAGS] & CLNP_TYPE_MASK) == CLNP_ER;
}

static bool can_shorten(const u8 *header, unsigned int mtu)
{
	return (header[CLNP_FLAGS] & CLNP_MAY_SEGMENT || is_report(header)) &&
	       header[CLNP_HEADER_LEN] + CLNP_UNIT <= mtu;
}

bool clnp_can_send(const u8 *header, const struct net_device *dev)
{
	unsigned int mtu = clnp_mtu(dev);

	return get_unaligned_be16(header + CLNP_SEGMENT_LEN) <= mtu ||
	       can_shorten(header, mtu);
}

/* A new PDU with the header of @skb, and @len octets of its data from @at. */
static struct sk_buff *cut(struct clnp_stack *stack, const struct sk_buff *skb,
			   const struct clnp_hop *hop, unsigned int at,
			   unsigned int len)
{
	unsigned int header_len = skb->data[CLNP_HEADER_LEN];
	struct sk_buff *piece;

	piece = clnp_frame_alloc(stack, hop->link->dev, header_len + len);
	if (!piece)
		return NULL;
	skb_put_data(piece, skb->data, header_len);
	if (skb_copy_bits(skb, header_len + at, skb_put(piece, len), len)) {
		kfree_skb(piece);
		return NULL;
	}
	return piece;
}

static int send_truncated(struct clnp_stack *stack, const struct sk_buff *skb,
			  const struct clnp_hop *hop, unsigned int room)
{
	struct sk_buff *piece = cut(stack, skb, hop, 0, room);

	if (!piece)
		return -ENOMEM;
	clnp_patch16(piece->data, CLNP_SEGMENT_LEN, piece->len);
	return clnp_frame_send(stack, piece, hop->link->dev, hop->lladdr);
}

/* @skb may be a segment itself. */
static int send_segments(struct clnp_stack *stack, const struct sk_buff *skb,
			 const struct clnp_hop *hop, unsigned int room)
{
	const u8 *header = skb->data, *part = header + clnp_part_at(header);
	unsigned int offset = get_unaligned_be16(part + CLNP_PART_OFFSET);
	unsigned int data_len = skb->len - header[CLNP_HEADER_LEN];
	bool more = header[CLNP_FLAGS] & CLNP_MORE_SEGMENTS;
	unsigned int at, len;
	int err = 0;

	clnp_count(stack, XECHO_CLNP_STAT_SEGMENTED);
	for (at = 0; at < data_len && !err; at += len) {
		struct sk_buff *piece;

		len = min(data_len - at, room);
		piece = cut(stack, skb, hop, at, len);
		if (!piece)
			return -ENOMEM;
		clnp_set_segment(piece->data, offset + at, len,
				 more || at + len < data_len);
		err = clnp_frame_send(stack, piece, hop->link->dev,
				      hop->lladdr);
	}
	return err;
}

int clnp_output_oversize(struct clnp_stack *stack, struct sk_buff *skb,
			 const struct clnp_hop *hop, unsigned int mtu)
{
	unsigned int room = mtu - skb->data[CLNP_HEADER_LEN];
	int err;

	if (!can_shorten(skb->data, mtu))
		err = -EMSGSIZE;
	else if (is_report(skb->data))
		err = send_truncated(stack, skb, hop, room);
	else
		err = send_segments(stack, skb, hop,
				    round_down(room, CLNP_UNIT));
	if (err)
		kfree_skb(skb);
	else
		consume_skb(skb);
	return err;
}
