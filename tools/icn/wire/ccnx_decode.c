// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>
#include "icn/wire/ccnx.h"

ssize_t ccnx_length(struct span head)
{
	const struct ccnx_header *header = (const void *)head.data;
	size_t len;

	if (head.len < sizeof(*header))
		return 0;
	len = span_number(SPAN(header->length, sizeof(header->length)));
	return len < sizeof(*header) ? -1 : (ssize_t)len;
}

bool ccnx_take(struct span *from, struct tlv *t)
{
	struct span rest = *from, type, len;

	if (!span_take(&rest, 2, &type) || !span_take(&rest, 2, &len) ||
	    !span_take(&rest, span_number(len), &t->value))
		return false;
	t->type = span_number(type);
	t->whole = span_between(from->data, rest.data);
	*from = rest;
	return true;
}

bool ccnx_take_name(struct span *from, struct name *name)
{
	struct tlv t, segment;

	if (!ccnx_take(from, &t) || t.type != T_NAME)
		return false;
	name_clear(name);
	while (ccnx_take(&t.value, &segment))
		if (segment.type == T_PAD ||
		    !name_add(name, ccnx_segment_type(segment.type),
			      segment.value))
			return false;
	return !t.value.len;
}

static bool decode_path(struct span in, struct path *path)
{
	struct span fixed;

	if (!span_take(&in, 4, &fixed) || in.len > PATH_BITMAP_MAX)
		return false;
	path->mode = fixed.data[0];
	path->hops = fixed.data[1];
	path->nexthop = span_number(SPAN(fixed.data + 2, 2));
	path->size = in.len;
	memcpy(path->bitmap, in.data, in.len);
	return true;
}

/*
 * An object leaves the cache at its ExpiryTime or its Recommended Cache Time,
 * whichever is earlier.
 */
static bool decode_expiry(struct span value, struct packet *p)
{
	p->expiry = MIN(p->expiry, span_number(value));
	return value.len == sizeof(p->expiry);
}

static bool decode_header(const struct tlv *t, struct packet *p)
{
	switch (t->type) {
	case T_INTLIFE:
		p->lifetime = span_number(t->value);
		return t->value.len && t->value.len <= sizeof(p->lifetime);
	case T_CACHETIME:
		return decode_expiry(t->value, p);
	case T_PATH_LABEL:
		if (p->has_path)
			return false;
		p->has_path = true;
		return decode_path(t->value, &p->path);
	default:
		if (!ccnx_is_hint(t))
			return true;
		p->hints = t->value;
		return hints_are_valid(p->codec, p->hints);
	}
}

static bool is_zero(struct span value)
{
	for (size_t i = 0; i < value.len; i++)
		if (value.data[i])
			return false;
	return true;
}

static bool decode_hash_restriction(struct span value, struct packet *p)
{
	struct span rest = value;
	bool nested;
	struct tlv hash;

	nested = ccnx_take(&rest, &hash) && !rest.len;
	/*
	 * In RFC 9508, a restriction with "a value of 0" declines cached
	 * objects. That may mean a hash of zeros or a bare number.
	 */
	if (p->echo_suffix && is_zero(nested ? hash.value : value)) {
		p->no_cache = true;
		return true;
	}
	if (!nested || p->digest.data || p->unsupported_hash)
		return false;
	if (hash.type != T_SHA256) {
		p->unsupported_hash = true;
		return true;
	}
	p->digest = hash.value;
	return hash.value.len == DIGEST_SIZE;
}

static bool decode_interest_field(const struct tlv *t, struct packet *p)
{
	if (t->type == T_OBJHASHRESTR)
		return decode_hash_restriction(t->value, p);
	if (t->type != T_KEYIDRESTR)
		return t->type != T_NAME;
	if (p->key_id.data)
		return false;
	p->key_id = t->value;
	return t->value.len;
}

static bool set_payload(struct span value, struct packet *p)
{
	if (p->payload.data)
		return false;
	p->payload = value;
	return true;
}

static bool decode_object_field(const struct tlv *t, struct packet *p)
{
	switch (t->type) {
	case T_PAYLOAD:
		return set_payload(t->value, p);
	case T_EXPIRY:
		return decode_expiry(t->value, p);
	/*
	 * Taken at their word, the draft and the RFC put a reply's fields in the
	 * one-octet PayloadType, or in a TLV whose type is also that of a Name.
	 */
	case T_PAYLDTYPE:
		return t->value.len == 1 ||
		       (p->echo_suffix && set_payload(t->value, p));
	case T_NAME:
		return p->echo_suffix && set_payload(t->value, p);
	default:
		return true;
	}
}

static bool decode_algorithm(struct span in, struct packet *p)
{
	struct tlv algorithm, t;

	if (!ccnx_take(&in, &algorithm))
		return false;
	if (algorithm.type == T_RSA_SHA256)
		p->signature.algorithm = ALGORITHM_RSA;
	else if (algorithm.type == T_EC_SECP_256K1 ||
		 algorithm.type == T_EC_SECP_384R1)
		p->signature.algorithm = ALGORITHM_ECDSA;
	else
		p->signature.algorithm = ALGORITHM_OTHER;
	while (ccnx_take(&algorithm.value, &t))
		if (t.type == T_KEYID && p->kind == PACKET_DATA)
			p->key_id = t.value;
		else if (t.type == T_KEYLINK)
			p->signature.key_name = t.value;
	return !algorithm.value.len;
}

static bool decode_validation(struct span in, struct packet *p)
{
	struct tlv t;

	p->validation = in;
	if (!in.len)
		return true;
	if (!ccnx_take(&in, &t) || t.type != T_VALIDATION_ALG ||
	    !decode_algorithm(t.value, p))
		return false;
	p->signature.covered = span_between(p->message.data, in.data);
	if (!in.len)
		return true;
	if (!ccnx_take(&in, &t) || t.type != T_VALIDATION_PAYLOAD)
		return false;
	p->signature.value = t.value;
	return !in.len;
}

static bool message_fits_packet(uint32_t message, uint8_t packet)
{
	switch (packet) {
	case PT_INTEREST:
		return message == T_INTEREST;
	case PT_CONTENT:
		return message == T_OBJECT;
	case PT_ECHO_REPLY:
		return message == T_OBJECT || message == T_ECHO_FIGURE ||
		       message == T_DISCOVERY;
	default:
		/*
		 * An echo request is T_DISCOVERY in the RFC, and T_INTEREST in
		 * the draft.
		 */
		return message == T_DISCOVERY || message == T_INTEREST;
	}
}

static bool decode_name(uint8_t type, struct packet *p)
{
	const struct name *name = &p->name;
	struct span peek = p->rest;
	struct tlv t;

	if (type == PT_CONTENT && (!ccnx_take(&peek, &t) || t.type != T_NAME)) {
		p->nameless = true;
		return true;
	}
	if (!ccnx_take_name(&p->rest, &p->name) || !name->count ||
	    !name_value(name, 0).len)
		return false;
	if (type == PT_INTEREST || type == PT_CONTENT)
		return true;
	p->echo_suffix = name_type(name, name->count - 1) == COMPONENT_NONCE;
	return p->echo_suffix || type == PT_RETURN;
}

static bool decode_message(struct span in, uint8_t type, struct packet *p)
{
	struct span fields;
	struct tlv t;

	p->message = in;
	if (in.len > MESSAGE_MAX || !ccnx_take(&in, &t) ||
	    !message_fits_packet(t.type, type))
		return false;
	p->message_type = t.type;
	p->rest = t.value;
	if (!decode_name(type, p))
		return false;
	for (fields = p->rest; ccnx_take(&fields, &t);)
		if (p->kind == PACKET_DATA ? !decode_object_field(&t, p) :
					     !decode_interest_field(&t, p))
			return false;
	return !fields.len && decode_validation(in, p);
}

enum decoded ccnx_decode(struct span frame, struct packet *p)
{
	const struct ccnx_header *header = (const void *)frame.data;
	struct span headers, fixed;
	struct tlv t;

	if (!span_take(&frame, header->header_length, &headers) ||
	    !span_take(&headers, sizeof(*header), &fixed))
		return DECODED_BAD;
	if (header->type == PT_CONTENT || header->type == PT_ECHO_REPLY) {
		p->kind = PACKET_DATA;
	} else if (header->type == PT_RETURN) {
		p->kind = PACKET_NACK;
		p->reason = header->return_code;
		if (!p->reason)
			return DECODED_BAD;
	} else if (header->type != PT_INTEREST &&
		   header->type != PT_ECHO_REQUEST) {
		return DECODED_NOTHING;
	}
	if (p->kind != PACKET_DATA) {
		p->has_hop_limit = true;
		p->hop_limit = header->hop_limit;
	}
	p->flags = header->flags;
	p->headers = headers;
	while (ccnx_take(&headers, &t))
		if (!decode_header(&t, p))
			return DECODED_BAD;
	if (headers.len || !decode_message(frame, header->type, p))
		return DECODED_BAD;
	return DECODED;
}

bool ccnx_read_echo(struct span payload, struct echo *echo)
{
	struct span rest = payload;
	struct tlv t;

	/* RFC 9508's figure wraps the three fields in one more TLV. */
	if (ccnx_take(&rest, &t) && t.type == T_PAYLOADTYPE_DATA && !rest.len)
		payload = t.value;
	rest = payload;
	if (!ccnx_take_name(&rest, &echo->sender))
		return false;
	echo->name_tlv = span_between(payload.data, rest.data);
	if (!ccnx_take(&rest, &t) || t.type != T_VALIDATION_PAYLOAD)
		return false;
	echo->name_signature = t.value;
	/* The code has no assigned type or width, so its place marks it. */
	if (!ccnx_take(&rest, &t) || !t.value.len || t.value.len > 4 ||
	    span_number(t.value) > UINT16_MAX)
		return false;
	echo->code = span_number(t.value);
	return true;
}
