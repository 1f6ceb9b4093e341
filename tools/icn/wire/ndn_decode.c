// SPDX-License-Identifier: GPL-2.0
#include "icn/wire/ndn.h"

#define PIT_TOKEN_MAX 32

/* A reader that does not know a critical element must drop the packet. */
static bool is_critical(uint32_t type)
{
	return type < 32 || type % 2;
}

static void skip_unknown(struct span *from)
{
	struct span rest = *from;
	struct tlv t;

	while (ndn_take(&rest, &t) && !is_critical(t.type))
		*from = rest;
}

bool ndn_take_hint(struct span *from, struct name *name)
{
	skip_unknown(from);
	if (!ndn_take_name(from, name))
		return false;
	skip_unknown(from);
	return true;
}

static bool is_path(uint32_t type)
{
	return type == LP_PATH_LABEL || type == NDN_PATH_LABEL;
}

static bool decode_path(struct span in, struct packet *p)
{
	struct path *path = &p->path;
	struct tlv t;

	*path = (struct path){ .size = PATH_BITMAP_MAX };
	if (!ndn_find(in, NDN_PATH_FLAGS, &t) || t.value.len != 1)
		return false;
	path->mode = t.value.data[0];
	if (!ndn_find(in, NDN_PATH_BITMAP, &t) || t.value.len > PATH_BITMAP_MAX)
		return false;
	memcpy(path->bitmap, t.value.data, t.value.len);
	if (ndn_find(in, NDN_PATH_NEXTHOP, &t)) {
		if (t.value.len != 2)
			return false;
		path->nexthop = span_number(t.value);
	}
	if (ndn_find(in, NDN_PATH_HOP_COUNT, &t)) {
		if (t.value.len != 1)
			return false;
		path->hops = t.value.data[0];
	} else {
		/* RFC 9531 defines the count, and omits it from the grammar. */
		while (path->hops < PATH_HOPS_MAX &&
		       path_slot(path, path->hops))
			path->hops++;
	}
	p->has_path = true;
	return true;
}

/* An echo's name ends in a nonce, 32=ping and perhaps a parameters digest. */
static unsigned int echo_suffix(const struct name *name)
{
	unsigned int end = name->count;

	if (end && name_type(name, end - 1) == COMPONENT_PARAMETERS)
		end--;
	if (end < 2 || name_type(name, end - 1) != COMPONENT_KEYWORD ||
	    !span_equal(name_value(name, end - 1), span_of(NDN_ECHO_KEYWORD)))
		return 0;
	return name->count - end + 2;
}

static bool decode_echo_parameters(struct span in, struct packet *p)
{
	struct tlv t;

	while (ndn_take(&in, &t)) {
		if (t.type == NDN_ECHO_NO_CACHE)
			p->no_cache = true;
		/*
		 * The draft puts the label here. Forwarders cannot update it,
		 * as a digest covers it, so a label in a link header wins.
		 */
		if (is_path(t.type) && !p->has_path && !decode_path(t.value, p))
			return false;
	}
	return true;
}

int ndn_interest_order(uint32_t type)
{
	static const uint8_t order[] = {
		[NDN_CAN_BE_PREFIX] = 1,   [NDN_MUST_BE_FRESH] = 2,
		[NDN_FORWARDING_HINT] = 3, [NDN_NONCE] = 4,
		[NDN_LIFETIME] = 5,	   [NDN_HOP_LIMIT] = 6,
	};

	return type < ARRAY_SIZE(order) ? order[type] : 0;
}

static bool decode_interest_field(const struct tlv *t, struct packet *p)
{
	switch (t->type) {
	case NDN_CAN_BE_PREFIX:
		p->can_be_prefix = true;
		return !t->value.len;
	case NDN_MUST_BE_FRESH:
		p->must_be_fresh = true;
		return !t->value.len;
	case NDN_FORWARDING_HINT:
		p->hints = t->value;
		return hints_are_valid(p->codec, p->hints);
	case NDN_NONCE:
		p->has_nonce = true;
		p->nonce = span_number(t->value);
		return t->value.len == sizeof(p->nonce);
	case NDN_LIFETIME:
		return ndn_number(t->value, &p->lifetime);
	default:
		p->has_hop_limit = true;
		p->hop_limit = span_number(t->value);
		return t->value.len == sizeof(p->hop_limit);
	}
}

/*
 * A final digest component is the hash of the Data, and no part of the Data's
 * name. So it is moved from the name to @p->digest.
 */
static bool split_digest(struct packet *p, struct span after_name)
{
	unsigned int last = p->name.count - 1;

	if (name_type(&p->name, last) != COMPONENT_DIGEST)
		return true;
	if (name_value(&p->name, last).len != DIGEST_SIZE)
		return false;
	p->digest = SPAN(after_name.data - DIGEST_SIZE, DIGEST_SIZE);
	p->name.count--;
	return true;
}

/*
 * Interests are aggregated by name. So parameters must have their digest in the
 * name, or one asker's Interest could stand in for another's different one.
 */
static bool parameters_are_named(const struct packet *p)
{
	uint8_t digest[DIGEST_SIZE];
	unsigned int found = 0;

	if (p->validation.data)
		sha256(p->validation, digest);
	for (unsigned int i = 0; i < p->name.count; i++) {
		if (name_type(&p->name, i) != COMPONENT_PARAMETERS)
			continue;
		if (found++ || !p->validation.data ||
		    !span_equal(name_value(&p->name, i),
				SPAN(digest, sizeof(digest))))
			return false;
	}
	return found || !p->validation.data;
}

static bool can_be_skipped(struct span in)
{
	skip_unknown(&in);
	return !in.len;
}

static bool decode_interest(struct span in, struct packet *p)
{
	int reached = 0;
	struct tlv t;

	if (!p->name.count || !split_digest(p, in))
		return false;
	p->echo_suffix = echo_suffix(&p->name);
	while (ndn_take(&in, &t)) {
		int order = ndn_interest_order(t.type);

		if (t.type == NDN_PARAMETERS) {
			/* A digest covers all from here on: leave it alone. */
			p->validation = span_between(t.whole.data,
						     span_end(in));
			p->rest.len -= p->validation.len;
			return can_be_skipped(in) &&
			       (!p->echo_suffix ||
				decode_echo_parameters(t.value, p));
		}
		if (order > reached) {
			reached = order;
			if (!decode_interest_field(&t, p))
				return false;
		} else if (is_critical(t.type)) {
			return false;
		}
	}
	return !in.len;
}

static bool decode_signature_info(struct span in, struct signature *signature)
{
	uint64_t type;
	struct tlv t;

	if (!ndn_find(in, NDN_SIGNATURE_TYPE, &t) ||
	    !ndn_number(t.value, &type))
		return false;
	if (type == NDN_SIGNATURE_DIGEST)
		signature->algorithm = ALGORITHM_DIGEST;
	else if (type == NDN_SIGNATURE_RSA)
		signature->algorithm = ALGORITHM_RSA;
	else if (type == NDN_SIGNATURE_ECDSA)
		signature->algorithm = ALGORITHM_ECDSA;
	else
		signature->algorithm = ALGORITHM_OTHER;
	if (ndn_find(in, NDN_KEY_LOCATOR, &t) &&
	    ndn_find(t.value, NDN_NAME, &t))
		signature->key_name = t.whole;
	return true;
}

static bool decode_data_field(const struct tlv *t, struct packet *p)
{
	struct tlv freshness;

	switch (t->type) {
	case NDN_META_INFO:
		return !ndn_find(t->value, NDN_FRESHNESS, &freshness) ||
		       ndn_number(freshness.value, &p->freshness);
	case NDN_CONTENT:
		p->payload = t->value;
		return true;
	case NDN_SIGNATURE_INFO:
		return decode_signature_info(t->value, &p->signature);
	default:
		p->signature.value = t->value;
		return true;
	}
}

/* Nothing after the signature is read as part of the Data: it is not signed. */
static bool decode_data_trailer(struct span in, struct packet *p)
{
	struct tlv t;

	while (ndn_take(&in, &t)) {
		if (p->echo_suffix && is_path(t.type)) {
			/*
			 * The draft puts the label here. It is cut off, and is
			 * sent on as a link header.
			 */
			p->rest.len -= t.whole.len;
			return !in.len &&
			       (p->has_path || decode_path(t.value, p));
		}
		if (is_critical(t.type))
			return false;
	}
	return !in.len;
}

static bool decode_data(const uint8_t *start, struct span in, struct packet *p)
{
	uint32_t reached = NDN_META_INFO - 1;
	struct tlv t;

	p->kind = PACKET_DATA;
	p->echo_suffix = echo_suffix(&p->name);
	p->freshness = 0;
	while (reached < NDN_SIGNATURE_VALUE) {
		if (!ndn_take(&in, &t))
			return false;
		/* The four fields are numbered in the order that they come. */
		if (t.type > reached && t.type <= NDN_SIGNATURE_VALUE) {
			reached = t.type;
			if (!decode_data_field(&t, p))
				return false;
		} else if (is_critical(t.type)) {
			return false;
		}
	}
	p->signature.covered = span_between(start, t.whole.data);
	return p->signature.algorithm && decode_data_trailer(in, p);
}

static bool decode_message(struct span in, struct packet *p)
{
	struct tlv t;

	if (in.len > MESSAGE_MAX || !ndn_take(&in, &t) || in.len)
		return false;
	p->message = t.whole;
	p->rest = t.value;
	if (!ndn_take_name(&p->rest, &p->name))
		return false;
	if (t.type == NDN_DATA && p->kind != PACKET_NACK)
		return decode_data(t.value.data, p->rest, p);
	p->no_cache = false;
	return t.type == NDN_INTEREST && decode_interest(p->rest, p) &&
	       parameters_are_named(p);
}

static enum reason nack_reason(struct span nack, struct span headers)
{
	struct tlv t;

	if (ndn_find(headers, LP_RETURN_CODE, &t) && t.value.len == 1 &&
	    t.value.data[0])
		return t.value.data[0];
	if (!ndn_find(nack, LP_NACK_REASON, &t))
		return REASON_UNSTATED;
	switch (span_number(t.value)) {
	case LP_NACK_CONGESTION:
		return REASON_CONGESTION;
	case LP_NACK_DUPLICATE:
		return REASON_LOOP;
	case LP_NACK_NO_ROUTE:
		return REASON_NO_ROUTE;
	default:
		return REASON_UNSTATED;
	}
}

static bool decode_header(const struct tlv *t, struct packet *p)
{
	struct tlv policy;

	switch (t->type) {
	case LP_SEQUENCE:
	case LP_FRAG_INDEX:
		return true;
	case LP_FRAG_COUNT:
		return span_number(t->value) == 1;
	case LP_PIT_TOKEN:
		p->token = t->value;
		return t->value.len && t->value.len <= PIT_TOKEN_MAX;
	case LP_NACK:
		p->kind = PACKET_NACK;
		p->reason = nack_reason(t->value, p->headers);
		return true;
	case LP_CACHE_POLICY:
		p->no_cache = true;
		return ndn_find(t->value, LP_CACHE_POLICY_TYPE, &policy) &&
		       span_number(policy.value) == LP_NO_CACHE;
	case LP_CONGESTION_MARK:
		return ndn_number(t->value, &p->congestion_mark);
	case LP_PATH_LABEL:
	case NDN_PATH_LABEL:
		return !p->has_path && decode_path(t->value, p);
	default:
		return t->type >= 800 && t->type <= 959 && t->type % 4 == 0;
	}
}

enum decoded ndn_decode(struct span frame, struct packet *p)
{
	struct span in = frame;
	struct tlv t;

	if (!ndn_take(&in, &t))
		return DECODED_BAD;
	if (t.type != LP_PACKET)
		return decode_message(frame, p) ? DECODED : DECODED_BAD;
	in = t.value;
	p->headers = in;
	while (ndn_take(&in, &t)) {
		if (t.type == LP_FRAGMENT)
			return !in.len && decode_message(t.value, p) ?
				       DECODED :
				       DECODED_BAD;
		if ((t.type == LP_FRAG_INDEX && span_number(t.value)) ||
		    (t.type == LP_FRAG_COUNT && span_number(t.value) > 1))
			return DECODED_FRAGMENT;
		if (!decode_header(&t, p))
			return DECODED_BAD;
	}
	/* An LpPacket without a Fragment only keeps the link alive. */
	return in.len ? DECODED_BAD : DECODED_NOTHING;
}

bool ndn_read_echo(struct span payload, struct echo *echo)
{
	struct span rest = payload;
	struct tlv code;

	if (!ndn_take_name(&rest, &echo->sender))
		return false;
	echo->name_tlv = span_between(payload.data, rest.data);
	echo->name_signature = SPAN_NONE;
	/* The code has no assigned type, so its place is what marks it. */
	if (!ndn_take(&rest, &code) || !code.value.len || code.value.len > 2)
		return false;
	echo->code = span_number(code.value);
	return true;
}
