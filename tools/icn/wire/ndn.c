// SPDX-License-Identifier: GPL-2.0
/* The NDN codec, and the half of it that writes. */
#include "icn/wire/ndn.h"

static void put_interest(struct writer *w, const struct packet *p)
{
	size_t name = ndn_open(w, NDN_NAME);
	struct span rest = p->rest;
	struct tlv t;

	ndn_put_components(w, &p->name);
	if (p->digest.data)
		ndn_put(w, COMPONENT_DIGEST, p->digest);
	ndn_close(w, name);
	if (p->can_be_prefix)
		ndn_put(w, NDN_CAN_BE_PREFIX, SPAN_NONE);
	if (p->must_be_fresh)
		ndn_put(w, NDN_MUST_BE_FRESH, SPAN_NONE);
	if (p->hints.len)
		ndn_put(w, NDN_FORWARDING_HINT, p->hints);
	if (p->has_nonce)
		ndn_put_fixed(w, NDN_NONCE, p->nonce, sizeof(p->nonce));
	if (p->lifetime != NO_TIME)
		ndn_put_number(w, NDN_LIFETIME, p->lifetime);
	if (p->has_hop_limit)
		ndn_put_fixed(w, NDN_HOP_LIMIT, p->hop_limit, 1);
	while (ndn_take(&rest, &t))
		if (!ndn_interest_order(t.type))
			put_span(w, t.whole);
	put_span(w, p->validation);
}

static void put_message(struct writer *w, const struct packet *p)
{
	size_t start = w->len, opened;

	if (p->kind == PACKET_DATA) {
		opened = ndn_open(w, NDN_DATA);
		ndn_put_name(w, &p->name);
		put_span(w, p->rest);
	} else {
		opened = ndn_open(w, NDN_INTEREST);
		put_interest(w, p);
	}
	ndn_close(w, opened);
	if (w->len - start > MESSAGE_MAX)
		w->failed = true;
}

/* NDN has three reasons. Any other is sent as the nearest, with a return code. */
static void put_nack(struct writer *w, enum reason reason)
{
	size_t opened = ndn_open(w, LP_NACK);

	if (reason == REASON_CONGESTION || reason == REASON_NO_RESOURCES)
		ndn_put_number(w, LP_NACK_REASON, LP_NACK_CONGESTION);
	else if (reason == REASON_LOOP)
		ndn_put_number(w, LP_NACK_REASON, LP_NACK_DUPLICATE);
	else if (reason != REASON_UNSTATED)
		ndn_put_number(w, LP_NACK_REASON, LP_NACK_NO_ROUTE);
	ndn_close(w, opened);
}

static void put_return_code(struct writer *w, enum reason reason)
{
	if (reason <= UINT8_MAX && reason != REASON_CONGESTION &&
	    reason != REASON_NO_ROUTE)
		ndn_put_number(w, LP_RETURN_CODE, reason);
}

static void put_path(struct writer *w, const struct path *path)
{
	size_t opened = ndn_open(w, LP_PATH_LABEL);

	ndn_put_fixed(w, NDN_PATH_FLAGS, path->mode, 1);
	ndn_put(w, NDN_PATH_BITMAP, SPAN(path->bitmap, PATH_BITMAP_MAX));
	ndn_put_fixed(w, NDN_PATH_NEXTHOP, path->nexthop, 2);
	ndn_put_fixed(w, NDN_PATH_HOP_COUNT, path->hops, 1);
	ndn_close(w, opened);
}

static void ndn_encode(const struct packet *p, struct writer *w)
{
	size_t packet, fragment;

	if (!p->token.data && p->kind != PACKET_NACK && !p->has_path &&
	    !p->congestion_mark) {
		put_message(w, p);
		return;
	}
	/* ndn-cxx insists on headers in the order of their types. */
	packet = ndn_open(w, LP_PACKET);
	if (p->token.data)
		ndn_put(w, LP_PIT_TOKEN, p->token);
	if (p->kind == PACKET_NACK)
		put_nack(w, p->reason);
	if (p->congestion_mark)
		ndn_put_number(w, LP_CONGESTION_MARK, p->congestion_mark);
	if (p->kind == PACKET_NACK)
		put_return_code(w, p->reason);
	if (p->has_path)
		put_path(w, &p->path);
	fragment = ndn_open(w, LP_FRAGMENT);
	put_message(w, p);
	ndn_close(w, fragment);
	ndn_close(w, packet);
}

static void put_signature_info(struct writer *w, const struct signer *signer,
			       bool certificate)
{
	size_t info = ndn_open(w, NDN_SIGNATURE_INFO), opened;

	ndn_put_number(w, NDN_SIGNATURE_TYPE,
		       signer ? NDN_SIGNATURE_RSA : NDN_SIGNATURE_DIGEST);
	if (signer) {
		opened = ndn_open(w, NDN_KEY_LOCATOR);
		ndn_put_name(w, signer->key_name);
		ndn_close(w, opened);
	}
	/*
	 * A certificate must have dates. Our key is good until it is replaced,
	 * so they are far apart.
	 */
	if (certificate) {
		opened = ndn_open(w, NDN_VALIDITY);
		ndn_put(w, NDN_NOT_BEFORE, span_of("20000101T000000"));
		ndn_put(w, NDN_NOT_AFTER, span_of("21991231T235959"));
		ndn_close(w, opened);
	}
	ndn_close(w, info);
}

static void ndn_build(const struct content *content,
		      const struct signer *signer, struct writer *w)
{
	size_t data = ndn_open(w, NDN_DATA), meta, len = DIGEST_SIZE;
	uint8_t signature[SIGNATURE_MAX];

	ndn_put_name(w, content->name);
	meta = ndn_open(w, NDN_META_INFO);
	ndn_put_number(w, NDN_CONTENT_TYPE,
		       content->is_key ? NDN_CONTENT_KEY : NDN_CONTENT_BLOB);
	ndn_put_number(w, NDN_FRESHNESS,
		       content->is_echo ? 1 : content->freshness);
	if (content->final_block.len)
		ndn_put(w, NDN_FINAL_BLOCK, content->final_block);
	ndn_close(w, meta);
	ndn_put(w, NDN_CONTENT, content->payload);
	put_signature_info(w, signer, content->is_key);
	if (signer)
		len = signer->sign(signer->key, written(w, data), signature);
	else
		sha256(written(w, data), signature);
	w->failed |= !len;
	ndn_put(w, NDN_SIGNATURE_VALUE, SPAN(signature, len));
	ndn_close(w, data);
}

static bool ndn_make_echo(struct packet *p, struct span nonce, bool no_cache)
{
	static const uint8_t decline[] = { NDN_PARAMETERS, 2, NDN_ECHO_NO_CACHE,
					   0 };
	uint8_t digest[DIGEST_SIZE];

	p->must_be_fresh = true;
	p->no_cache = no_cache;
	p->echo_suffix = 2 + no_cache;
	if (!name_add(&p->name, COMPONENT_GENERIC, nonce) ||
	    !name_add(&p->name, COMPONENT_KEYWORD, span_of(NDN_ECHO_KEYWORD)))
		return false;
	if (!no_cache)
		return true;
	p->validation = SPAN(decline, sizeof(decline));
	sha256(p->validation, digest);
	return name_add(&p->name, COMPONENT_PARAMETERS,
			SPAN(digest, sizeof(digest)));
}

static void ndn_put_echo(struct writer *w, const struct echo *echo)
{
	ndn_put_name(w, &echo->sender);
	ndn_put_fixed(w, NDN_ECHO_CODE, echo->code, sizeof(echo->code));
}

const struct codec ndn_codec = {
	.format = FORMAT_NDN,
	.name = "ndn",
	.port = 6363,
	.default_lifetime = 4000,
	.has_nonces = true,
	.length = ndn_length,
	.decode = ndn_decode,
	.encode = ndn_encode,
	.build = ndn_build,
	.take_name = ndn_take_name,
	.take_hint = ndn_take_hint,
	.put_name = ndn_put_name,
	.make_echo = ndn_make_echo,
	.read_echo = ndn_read_echo,
	.put_echo = ndn_put_echo,
};
