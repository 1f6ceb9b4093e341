// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>
#include "icn/link/reassembly.h"
#include "icn/round_trip.h"

static void same_name(const struct name *a, const struct name *b)
{
	assert(a->count == b->count &&
	       span_equal(name_bytes(a), name_bytes(b)));
}

static void same_packet(const struct packet *a, const struct packet *b)
{
	same_name(&a->name, &b->name);
	assert(a->codec == b->codec && a->kind == b->kind &&
	       a->reason == b->reason);
	assert(a->echo_suffix == b->echo_suffix && a->nameless == b->nameless);
	assert(a->kind == PACKET_DATA || a->no_cache == b->no_cache);
	assert(a->congestion_mark == b->congestion_mark);
	assert(a->has_path == b->has_path && a->path.mode == b->path.mode);
	assert(a->path.hops == b->path.hops &&
	       a->path.nexthop == b->path.nexthop);
	assert(span_equal(SPAN(a->path.bitmap, a->path.size),
			  SPAN(b->path.bitmap, b->path.size)));
	assert(a->can_be_prefix == b->can_be_prefix &&
	       a->must_be_fresh == b->must_be_fresh);
	assert(a->has_nonce == b->has_nonce && a->nonce == b->nonce);
	assert(a->has_hop_limit == b->has_hop_limit &&
	       a->hop_limit == b->hop_limit);
	assert(a->lifetime == b->lifetime && a->freshness == b->freshness &&
	       a->expiry == b->expiry);
	assert(span_equal(a->token, b->token) &&
	       span_equal(a->hints, b->hints));
	assert(span_equal(a->digest, b->digest) &&
	       span_equal(a->key_id, b->key_id));
	assert(span_equal(a->payload, b->payload) &&
	       span_equal(a->validation, b->validation));
	/* Forwarding must never break a signature. */
	assert(span_equal(a->signature.covered, b->signature.covered));
	assert(span_equal(a->signature.value, b->signature.value));
}

/* What is encoded decodes to the same, and encodes to the same bytes again. */
static void packet_survives(const struct packet *p)
{
	uint8_t first[FRAME_MAX], second[FRAME_MAX];
	struct span frame = packet_encode(p, first);
	struct packet again;

	assert(frame.data && packet_decode(frame, &again) == DECODED);
	same_packet(p, &again);
	assert(span_equal(frame, packet_encode(&again, second)));
}

struct joining {
	size_t mtu;
	enum decoded decoded;
	uint8_t whole[FRAME_MAX];
	struct packet packet;
};

static void join(struct span frame, void *ctx)
{
	struct joining *j = ctx;

	assert(frame.len <= j->mtu && j->decoded == DECODED_NOTHING);
	j->decoded = packet_decode(frame, &j->packet);
	if (j->decoded == DECODED_FRAGMENT)
		j->decoded = reassemble(0, frame, 0, j->whole, &j->packet);
}

static void fragments_survive(const struct packet *p)
{
	uint8_t buf[FRAME_MAX];
	struct span frame = packet_encode(p, buf);
	struct joining j = { .mtu = SMALLEST_MTU + p->frame.len % 64,
			     .decoded = DECODED_NOTHING };
	uint64_t sequence = UINT64_MAX - 1;

	if (p->codec != &ndn_codec || frame.len <= j.mtu)
		return;
	ndn_fragment(frame, j.mtu, &sequence, join, &j);
	assert(j.decoded == DECODED);
	same_packet(p, &j.packet);
}

/* A stream learns the length from the first bytes, and never a wrong one. */
static void length_is_known(struct span frame)
{
	size_t enough = MIN(frame.len, FRAME_HEADER_MAX);

	for (size_t len = 0; len <= enough; len++) {
		ssize_t told = frame_length(SPAN(frame.data, len));

		assert(told == (ssize_t)frame.len || (!told && len < enough));
	}
}

static void name_survives(const struct name *name)
{
	struct name_reading reading = { .scheme = SCHEME_NDN };
	char text[NAME_TEXT_SIZE];
	struct name again;

	name_format(text, name, name->count);
	for (const char *c = text; *c; c++)
		assert(*c > ' ' && *c <= '~');
	assert(!name_parse(&again, text, &reading) && !reading.doubt);
	same_name(name, &again);
	name_from_bytes(&again, name_bytes(name));
	same_name(name, &again);
	name_strip(&again, name->count / 2);
	assert(name_prepend(&again, name, name->count / 2));
	same_name(name, &again);
}

static void path_survives(const struct path *path)
{
	struct path again = *path;
	char text[PATH_TEXT_SIZE];

	if (path_push(&again, 0xa5c))
		assert(path_pop(&again) == 0xa5c && path_equal(path, &again));
	if (path_is_whole(path))
		assert(path_parse(&again, path_format(text, path)) &&
		       path_equal(path, &again));
}

static void echo_survives(const struct codec *codec, struct span payload)
{
	uint8_t buf[FRAME_MAX];
	struct writer w = WRITER(buf);
	struct echo echo, again;

	if (!codec->read_echo(payload, &echo))
		return;
	codec->put_echo(&w, &echo);
	assert(!w.failed && codec->read_echo(written(&w, 0), &again));
	same_name(&echo.sender, &again.sender);
	assert(echo.code == again.code &&
	       span_equal(echo.name_tlv, again.name_tlv));
	assert(span_equal(echo.name_signature, again.name_signature));
}

void round_trip(const struct codec *codec, struct span input)
{
	struct packet p;

	if (packet_decode(input, &p) != DECODED || p.codec != codec)
		return;
	length_is_known(input);
	packet_survives(&p);
	fragments_survive(&p);
	name_survives(&p.name);
	path_survives(&p.path);
	echo_survives(codec, p.payload);
}
