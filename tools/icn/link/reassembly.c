// SPDX-License-Identifier: GPL-2.0
#include "icn/link/reassembly.h"
#include "lib/table.h"

struct partial_key {
	uint64_t sender, first;
};

struct partial {
	int64_t expires;
	uint16_t count, received, used;
	/* Places in @bytes, which fills in the order of arrival. */
	struct place {
		uint16_t at, len;
	} headers, pieces[FRAGMENTS_MAX];
	uint8_t bytes[FRAME_MAX];
};

static struct table *partials;

static struct partial *partial_of(uint32_t sender, const struct fragment *f,
				  int64_t now)
{
	const struct partial_key key = { sender, f->first };
	struct partial *partial;

	partials = partials ?: table_new(PARTIAL_PACKETS_MAX, sizeof(*partial));
	if (!partials)
		return NULL;
	while ((partial = table_oldest(partials)) && partial->expires <= now)
		table_remove(partials, partial);
	partial = table_find(partials, &key, sizeof(key));
	if (partial)
		return partial;
	if (table_count(partials) == PARTIAL_PACKETS_MAX)
		table_remove(partials, table_oldest(partials));
	partial = table_add(partials, &key, sizeof(key));
	if (partial) {
		partial->count = f->count;
		partial->expires = now + REASSEMBLY_TIME;
	}
	return partial;
}

static bool keep(struct partial *partial, struct place *place, struct span s)
{
	if (s.len > sizeof(partial->bytes) - partial->used)
		return false;
	*place = (struct place){ partial->used, s.len };
	memcpy(partial->bytes + partial->used, s.data, s.len);
	partial->used += s.len;
	return true;
}

static struct span kept(const struct partial *partial, struct place place)
{
	return SPAN(partial->bytes + place.at, place.len);
}

static enum decoded join(const struct partial *partial, struct writer *frame,
			 struct packet *p)
{
	uint8_t buf[FRAME_MAX];
	struct writer message = WRITER(buf);

	for (unsigned int i = 0; i < partial->count; i++)
		put_span(&message, kept(partial, partial->pieces[i]));
	ndn_join_fragments(frame, kept(partial, partial->headers),
			   written(&message, 0));
	return frame->failed ? DECODED_BAD :
			       packet_decode(written(frame, 0), p);
}

enum decoded reassemble(uint32_t sender, struct span frame, int64_t now,
			uint8_t buf[FRAME_MAX], struct packet *p)
{
	struct writer w = { .buf = buf, .size = FRAME_MAX };
	enum decoded decoded = DECODED_BAD;
	struct partial *partial;
	struct fragment f;

	if (!ndn_read_fragment(frame, &f))
		return DECODED_BAD;
	partial = partial_of(sender, &f, now);
	/* A fragment that comes twice is no fault: networks duplicate. */
	if (!partial || partial->pieces[f.index].len)
		return DECODED_NOTHING;
	if (f.count == partial->count &&
	    keep(partial, &partial->pieces[f.index], f.piece) &&
	    (f.index || keep(partial, &partial->headers, f.headers))) {
		if (++partial->received < partial->count)
			return DECODED_NOTHING;
		decoded = join(partial, &w, p);
	}
	table_remove(partials, partial);
	return decoded;
}

void reassembly_stop(void)
{
	table_free(partials);
	partials = NULL;
}
