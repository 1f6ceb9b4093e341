// SPDX-License-Identifier: GPL-2.0
/* The CCNx codec, and the half of it that writes. */
#include "icn/wire/ccnx.h"

static size_t ccnx_open(struct writer *w, uint16_t type)
{
	put_number(w, type, 2);
	put_room(w, 2);
	return w->len;
}

static void ccnx_close(struct writer *w, size_t opened)
{
	if (!w->failed)
		store_number(w->buf + opened - 2, w->len - opened, 2);
}

static void ccnx_put(struct writer *w, uint16_t type, struct span value)
{
	put_number(w, type, 2);
	put_number(w, value.len, 2);
	put_span(w, value);
}

static void ccnx_put_fixed(struct writer *w, uint16_t type, uint64_t value,
			   size_t width)
{
	put_number(w, type, 2);
	put_number(w, width, 2);
	put_number(w, value, width);
}

static void ccnx_put_name(struct writer *w, const struct name *name)
{
	size_t opened = ccnx_open(w, T_NAME);

	for (unsigned int i = 0; i < name->count; i++)
		ccnx_put(w, ccnx_segment_type(name_type(name, i)),
			 name_value(name, i));
	ccnx_close(w, opened);
}

static void put_hash(struct writer *w, uint16_t type, struct span digest)
{
	size_t opened = ccnx_open(w, type);

	ccnx_put(w, T_SHA256, digest);
	ccnx_close(w, opened);
}

static void put_path(struct writer *w, const struct path *path)
{
	size_t opened = ccnx_open(w, T_PATH_LABEL);

	put_number(w, path->mode, 1);
	put_number(w, path->hops, 1);
	put_number(w, path->nexthop, 2);
	put_span(w, SPAN(path->bitmap, path->size));
	ccnx_close(w, opened);
}

/*
 * A received lifetime keeps its @width, if it fits. Callers give a new one two
 * bytes at least, since a later revision of CCNx reads a single byte as a
 * logarithmic code.
 */
static void put_lifetime(struct writer *w, uint64_t lifetime, size_t width)
{
	while (width < sizeof(lifetime) && lifetime >> 8 * width)
		width++;
	ccnx_put_fixed(w, T_INTLIFE, lifetime, width);
}

/* A returned Interest must look as it came, so its headers keep their order. */
static void put_headers(struct writer *w, const struct packet *p)
{
	bool lifetime = p->lifetime != NO_TIME, path = p->has_path;
	struct span received = p->headers;
	bool hints = p->hints.len;
	struct tlv t;

	while (ccnx_take(&received, &t)) {
		if (t.type == T_INTLIFE) {
			if (lifetime)
				put_lifetime(w, p->lifetime, t.value.len);
			lifetime = false;
		} else if (t.type == T_PATH_LABEL) {
			if (path)
				put_path(w, &p->path);
			path = false;
		} else if (ccnx_is_hint(&t)) {
			if (hints)
				ccnx_put(w, CCNX_FORWARDING_HINT, p->hints);
			hints = false;
		} else if (t.type != T_MSGHASH) {
			/*
			 * A message hash holds only within the domain that
			 * computed it, so that header alone is not passed on.
			 */
			put_span(w, t.whole);
		}
	}
	if (lifetime)
		put_lifetime(w, p->lifetime, 2);
	if (path)
		put_path(w, &p->path);
	if (hints)
		ccnx_put(w, CCNX_FORWARDING_HINT, p->hints);
}

/* Writes the fixed header into the room left for it at the start of @w. */
static void finish_packet(struct writer *w, struct ccnx_header header,
			  size_t header_length)
{
	if (header_length > UINT8_MAX || w->len - header_length > MESSAGE_MAX)
		w->failed = true;
	if (w->failed)
		return;
	header.version = CCNX_VERSION;
	header.header_length = header_length;
	store_number(header.length, w->len, sizeof(header.length));
	memcpy(w->buf, &header, sizeof(header));
}

static struct ccnx_header fixed_header(const struct packet *p)
{
	struct ccnx_header header = { .hop_limit = p->hop_limit };

	if (p->kind == PACKET_NACK) {
		header.type = PT_RETURN;
		header.flags = p->flags;
		/* CCNx has no code for a loop. */
		header.return_code = p->reason <= UINT8_MAX ? p->reason :
							      REASON_PATH_ERROR;
	} else if (p->kind == PACKET_DATA) {
		header.type = p->echo_suffix ? PT_ECHO_REPLY : PT_CONTENT;
	} else {
		header.type = p->echo_suffix ? PT_ECHO_REQUEST : PT_INTEREST;
	}
	return header;
}

static void ccnx_encode(const struct packet *p, struct writer *w)
{
	size_t header_length, message;

	put_room(w, sizeof(struct ccnx_header));
	put_headers(w, p);
	header_length = w->len;
	message = ccnx_open(w, p->message_type ?: T_INTEREST);
	if (!p->nameless)
		ccnx_put_name(w, &p->name);
	put_span(w, p->rest);
	ccnx_close(w, message);
	put_span(w, p->validation);
	finish_packet(w, fixed_header(p), header_length);
}

static void put_validation(struct writer *w, const struct signer *signer)
{
	size_t outer = ccnx_open(w, T_VALIDATION_ALG);
	size_t algorithm = ccnx_open(w, T_RSA_SHA256);
	uint8_t signature[SIGNATURE_MAX];
	size_t link, len;

	put_hash(w, T_KEYID, signer->key_digest);
	link = ccnx_open(w, T_KEYLINK);
	ccnx_put_name(w, signer->key_name);
	ccnx_close(w, link);
	ccnx_close(w, algorithm);
	ccnx_close(w, outer);
	if (w->failed)
		return;
	len = signer->sign(signer->key, written(w, sizeof(struct ccnx_header)),
			   signature);
	w->failed = !len;
	ccnx_put(w, T_VALIDATION_PAYLOAD, SPAN(signature, len));
}

static void ccnx_build(const struct content *content,
		       const struct signer *signer, struct writer *w)
{
	struct ccnx_header header = {
		.type = content->is_echo ? PT_ECHO_REPLY : PT_CONTENT,
	};
	size_t message;

	put_room(w, sizeof(header));
	message = ccnx_open(w, T_OBJECT);
	ccnx_put_name(w, content->name);
	ccnx_put_fixed(w, T_PAYLDTYPE,
		       content->is_key ? T_PAYLOADTYPE_KEY : T_PAYLOADTYPE_DATA,
		       1);
	if (content->is_echo || !content->freshness)
		ccnx_put_fixed(w, T_EXPIRY, 0, 8);
	if (content->payload.len)
		ccnx_put(w, T_PAYLOAD, content->payload);
	ccnx_close(w, message);
	if (signer)
		put_validation(w, signer);
	finish_packet(w, header, sizeof(header));
}

static bool ccnx_make_echo(struct packet *p, struct span nonce, bool no_cache)
{
	/* A hash restriction whose hash is all zeros. */
	static const uint8_t decline[8 + DIGEST_SIZE] = {
		0, T_OBJHASHRESTR, 0, 4 + DIGEST_SIZE,
		0, T_SHA256,	   0, DIGEST_SIZE,
	};

	p->message_type = T_DISCOVERY;
	p->echo_suffix = 1;
	p->no_cache = no_cache;
	if (no_cache)
		p->rest = SPAN(decline, sizeof(decline));
	return name_add(&p->name, COMPONENT_NONCE, nonce);
}

static void ccnx_put_echo(struct writer *w, const struct echo *echo)
{
	ccnx_put_name(w, &echo->sender);
	ccnx_put(w, T_VALIDATION_PAYLOAD, echo->name_signature);
	ccnx_put_fixed(w, CCNX_ECHO_CODE, echo->code, sizeof(echo->code));
}

const struct codec ccnx_codec = {
	.format = FORMAT_CCNX,
	.name = "ccnx",
	.port = 9695,
	.default_lifetime = 2000,
	.signs_sender = true,
	.length = ccnx_length,
	.decode = ccnx_decode,
	.encode = ccnx_encode,
	.build = ccnx_build,
	.take_name = ccnx_take_name,
	.take_hint = ccnx_take_name,
	.put_name = ccnx_put_name,
	.make_echo = ccnx_make_echo,
	.read_echo = ccnx_read_echo,
	.put_echo = ccnx_put_echo,
};
