// SPDX-License-Identifier: GPL-2.0
#include "core/compat.h"
#include "clnp/send/output.h"
#include "clnp/wire/compose.h"

/*
 * Every segment must carry at least CLNP_UNIT octets of data, and the last one
 * also carries the remainder of dividing the data into units.
 */
bool clnp_can_send(const u8 *header, unsigned int mtu)
{
	unsigned int len = get_unaligned_be16(header + CLNP_SEGMENT_LEN);
	unsigned int header_len = header[CLNP_HEADER_LEN];

	return len <= mtu ||
	       (header[CLNP_FLAGS] & CLNP_MAY_SEGMENT &&
		header_len + CLNP_UNIT + (len - header_len) % CLNP_UNIT <= mtu);
}

/*
 * How much of the data that is @left goes into the next segment. No segment may
 * have less than CLNP_UNIT octets (RFC 994, 6.7), so this one is shortened if
 * it would leave less than that for the last.
 */
static unsigned int segment_len(unsigned int left, unsigned int room)
{
	if (left <= room)
		return left;
	return round_down(min(room, left - CLNP_UNIT), CLNP_UNIT);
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

		len = segment_len(data_len - at, room);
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

int clnp_output_segments(struct clnp_stack *stack, struct sk_buff *skb,
			 const struct clnp_hop *hop, unsigned int mtu)
{
	int err = -EMSGSIZE;

	if (clnp_can_send(skb->data, mtu))
		err = send_segments(stack, skb, hop,
				    mtu - skb->data[CLNP_HEADER_LEN]);
	if (err)
		kfree_skb(skb);
	else
		consume_skb(skb);
	return err;
}
