// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>
#include "icn/wire/fragment.h"
#include "icn/wire/ndn.h"

/* The LpPacket, Sequence, FragIndex, FragCount and Fragment around a piece. */
#define FRAGMENT_OVERHEAD (4 + 10 + 3 + 3 + 4)

/* Splits a frame into its link headers and what it carries. */
static bool unwrap(struct span frame, struct span *headers,
		   struct span *carried)
{
	struct span in = frame;
	struct tlv outer, t;

	*headers = SPAN_NONE;
	*carried = frame;
	if (!ndn_take(&in, &outer) || outer.type != LP_PACKET)
		return true;
	for (in = outer.value; ndn_take(&in, &t);) {
		if (t.type != LP_FRAGMENT)
			continue;
		*headers = span_between(outer.value.data, t.whole.data);
		*carried = t.value;
		return !in.len;
	}
	return false;
}

bool ndn_read_fragment(struct span frame, struct fragment *f)
{
	uint64_t sequence, index = 0, count;
	struct tlv t;

	if (!unwrap(frame, &f->headers, &f->piece) || !f->piece.len ||
	    !ndn_find(f->headers, LP_SEQUENCE, &t) ||
	    !ndn_number(t.value, &sequence) ||
	    !ndn_find(f->headers, LP_FRAG_COUNT, &t) ||
	    !ndn_number(t.value, &count))
		return false;
	if (ndn_find(f->headers, LP_FRAG_INDEX, &t) &&
	    !ndn_number(t.value, &index))
		return false;
	f->first = sequence - index;
	f->index = index;
	f->count = count;
	return index < count && count <= FRAGMENTS_MAX;
}

void ndn_join_fragments(struct writer *w, struct span headers,
			struct span message)
{
	size_t opened = ndn_open(w, LP_PACKET);
	struct tlv t;

	while (ndn_take(&headers, &t))
		if (t.type != LP_SEQUENCE && t.type != LP_FRAG_INDEX &&
		    t.type != LP_FRAG_COUNT)
			put_span(w, t.whole);
	ndn_put(w, LP_FRAGMENT, message);
	ndn_close(w, opened);
}

void ndn_fragment(struct span frame, size_t mtu, uint64_t *sequence,
		  frame_fn fn, void *ctx)
{
	size_t room = mtu - FRAGMENT_OVERHEAD, count;
	struct span headers, message, piece = SPAN_NONE;

	unwrap(frame, &headers, &message);
	count = (headers.len + message.len + room - 1) / room;
	for (size_t i = 0; i < count; i++) {
		uint8_t buf[FRAME_MAX];
		struct writer w = WRITER(buf);
		size_t opened = ndn_open(&w, LP_PACKET);

		ndn_put_fixed(&w, LP_SEQUENCE, (*sequence)++,
			      sizeof(*sequence));
		ndn_put_number(&w, LP_FRAG_INDEX, i);
		ndn_put_number(&w, LP_FRAG_COUNT, count);
		put_span(&w, headers);
		span_take(&message, MIN(message.len, room - headers.len),
			  &piece);
		ndn_put(&w, LP_FRAGMENT, piece);
		ndn_close(&w, opened);
		fn(written(&w, 0), ctx);
		headers = SPAN_NONE;
	}
}
