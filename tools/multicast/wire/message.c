// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "multicast/wire/message.h"

#define HEADER 4 /* an option's type and length */
#define AFI_IPV4 1
#define AFI_IPV6 2

/* Any other option is unknown to that version: echoed, and never looked at. */
#define V1_KNOWN                                                 \
	(MP_BIT(CLIENT_ID) | MP_BIT(SEQ) | MP_BIT(CLIENT_TIME) | \
	 MP_BIT(GROUP) | MP_BIT(REQUEST) | MP_BIT(INFO) |        \
	 MP_BIT(V1_REPLY_SIZE))
#define V2_KNOWN \
	((MP_BIT(COUNT) - 1) & ~(MP_BIT(V1_REPLY_SIZE) | MP_BIT(V1_PADDING)))

#define ECHO_MUST (MP_BIT(VERSION) | MP_BIT(SEQ) | MP_BIT(GROUP))
#define ECHO_MAY (MP_BIT(CLIENT_ID) | MP_BIT(CLIENT_TIME) | MP_BIT(REQUEST))

/* The matrix of RFC 6450, section 3.4. */
static const struct column {
	uint8_t type;
	uint32_t must, may;
} matrix[] = {
	{ MP_ECHO_REQUEST, ECHO_MUST, ECHO_MAY | MP_BIT(SESSION) },
	{ MP_ECHO_REPLY, ECHO_MUST,
	  ECHO_MAY | MP_BIT(TTL) | MP_BIT(SERVER_TIME) },
	{ MP_INIT, MP_BIT(VERSION),
	  MP_BIT(CLIENT_ID) | MP_BIT(REQUEST) | MP_BIT(PREFIX) },
	{ MP_SERVER_RESPONSE, MP_BIT(VERSION),
	  MP_BIT(CLIENT_ID) | MP_BIT(SEQ) | MP_BIT(GROUP) | MP_BIT(INFO) |
		  MP_BIT(PREFIX) | MP_BIT(SESSION) },
};

static uint16_t get16(const uint8_t *p)
{
	return p[0] << 8 | p[1];
}

static uint32_t get32(const uint8_t *p)
{
	return (uint32_t)get16(p) << 16 | get16(p + 2);
}

static void set16(uint8_t *p, uint16_t value)
{
	p[0] = value >> 8;
	p[1] = value;
}

static void set32(uint8_t *p, uint32_t value)
{
	set16(p, value >> 16);
	set16(p + 2, value);
}

/* Takes the first option off @rest; false if that is not a whole one. */
static bool next_option(struct mp_bytes *rest, uint16_t *type,
			struct mp_bytes *value)
{
	if (rest->len < HEADER)
		return false;
	*type = get16(rest->data);
	value->len = get16(rest->data + 2);
	value->data = rest->data + HEADER;
	if (value->len > rest->len - HEADER)
		return false;
	rest->data += HEADER + value->len;
	rest->len -= HEADER + value->len;
	return true;
}

/* Clears @prefix but for its family; returns the size of an address, or 0. */
static size_t start_address(struct ip_prefix *prefix, uint16_t afi)
{
	memset(prefix, 0, sizeof(*prefix));
	switch (afi) {
	case AFI_IPV4:
		prefix->family = AF_INET;
		return 4;
	case AFI_IPV6:
		prefix->family = AF_INET6;
		return 16;
	}
	return 0;
}

static bool read_group(struct ip_prefix *group, struct mp_bytes v, bool v1)
{
	size_t skip = v1 ? 1 : 2, size;

	if (v.len <= skip)
		return false;
	size = start_address(group, v1 ? v.data[0] : get16(v.data));
	if (size && v.len != skip + size)
		return false;
	group->bits = size * 8;
	memcpy(group->bytes, v.data + skip, size);
	return true;
}

static bool read_prefix(struct mp_msg *msg, struct mp_bytes v)
{
	struct ip_prefix prefix;
	size_t size, used;

	if (v.len < 3)
		return false;
	size = start_address(&prefix, get16(v.data));
	if (size) {
		prefix.bits = v.data[2];
		used = (prefix.bits + 7) / 8;
		if (v.len < 3 + used || v.len > 3 + size)
			return false;
		/* Only the wildcard is shorter than 224.0.0.0/4 or ff00::/8. */
		if (prefix.bits && prefix.bits < (size == 4 ? 4 : 8))
			return false;
		memcpy(prefix.bytes, v.data + 3, used);
		if (prefix.bits % 8)
			prefix.bytes[used - 1] &= 0xff00 >> prefix.bits % 8;
	}
	if (msg->prefix_count < MP_PREFIXES_MAX)
		msg->prefixes[msg->prefix_count++] = prefix;
	return true;
}

static bool read_wants(struct mp_msg *msg, struct mp_bytes v, bool v1)
{
	if (v1) {
		msg->wants = MP_BIT(INFO);
		return true;
	}
	if (!v.len || v.len % 2)
		return false;
	for (size_t i = 0; i < v.len; i += 2) {
		if (get16(v.data + i) < MP_OPT_COUNT)
			msg->wants |= 1u << get16(v.data + i);
	}
	return true;
}

static bool read_time(struct mp_time *time, struct mp_bytes v)
{
	if (v.len != 8)
		return false;
	time->sec = get32(v.data);
	time->usec = get32(v.data + 4);
	return true;
}

static bool read_octet(uint8_t *octet, struct mp_bytes v)
{
	if (v.len != 1)
		return false;
	*octet = v.data[0];
	return true;
}

static bool read_option(struct mp_msg *msg, uint16_t type, struct mp_bytes v,
			bool v1)
{
	switch (type) {
	case MP_OPT_VERSION:
		return read_octet(&msg->version, v);
	case MP_OPT_CLIENT_ID:
		msg->client_id = v;
		return v.len > 0;
	case MP_OPT_SEQ:
		if (v.len != 4)
			return false;
		msg->seq = get32(v.data);
		return true;
	case MP_OPT_CLIENT_TIME:
		return read_time(&msg->client_time, v);
	case MP_OPT_GROUP:
		return read_group(&msg->group, v, v1);
	case MP_OPT_REQUEST:
		return read_wants(msg, v, v1);
	case MP_OPT_INFO:
		msg->info = v;
		return v.len > 0;
	case MP_OPT_V1_REPLY_SIZE:
		if (v.len != 2)
			return false;
		msg->reply_size = get16(v.data);
		return true;
	case MP_OPT_TTL:
		return read_octet(&msg->ttl, v);
	case MP_OPT_PREFIX:
		return read_prefix(msg, v);
	case MP_OPT_SESSION:
		msg->session = v;
		return v.len >= 4;
	case MP_OPT_SERVER_TIME:
		return read_time(&msg->server_time, v);
	}
	return false;
}

static const struct column *find_column(uint8_t type)
{
	for (size_t i = 0; i < ARRAY_SIZE(matrix); i++) {
		if (matrix[i].type == type)
			return &matrix[i];
	}
	return NULL;
}

static bool fits_column(const struct mp_msg *msg, const struct column *column)
{
	if (mp_is_v1(msg))
		return column->must == ECHO_MUST && (msg->has & MP_BIT(SEQ));
	return (msg->has & ~column->may) == column->must;
}

enum mp_form mp_decode(struct mp_msg *msg, const uint8_t *data, size_t len)
{
	const struct column *column = len ? find_column(data[0]) : NULL;
	struct mp_bytes options, rest, value;
	bool v1 = true, sound = true;
	uint32_t known, bit;
	uint16_t type;

	memset(msg, 0, offsetof(struct mp_msg, prefixes));
	if (!column)
		return MP_GARBAGE;
	msg->type = data[0];
	options = (struct mp_bytes){ data + 1, len - 1 };

	/* The version decides how to read the others, and may come last. */
	for (rest = options; next_option(&rest, &type, &value);)
		v1 &= type != MP_OPT_VERSION;
	if (rest.len)
		return MP_GARBAGE;

	known = v1 ? V1_KNOWN : V2_KNOWN;
	for (rest = options; next_option(&rest, &type, &value);) {
		bit = type < MP_OPT_COUNT ? 1u << type & known : 0;
		if (!bit)
			continue;
		if (!(msg->has & bit & ~MP_BIT(PREFIX)) &&
		    read_option(msg, type, value, v1))
			msg->has |= bit;
		else
			sound = false;
	}
	if (!sound)
		return MP_BAD_OPTION;
	return fits_column(msg, column) ? MP_VALID : MP_MISPLACED;
}

bool mp_quoted_seq(const uint8_t *data, size_t len, uint32_t *seq)
{
	struct mp_bytes rest = { data + 1, len - 1 }, value;
	uint16_t type;

	while (len && next_option(&rest, &type, &value)) {
		if (type == MP_OPT_SEQ && value.len == 4) {
			*seq = get32(value.data);
			return true;
		}
	}
	return false;
}

struct writer {
	uint8_t *buf;
	size_t len, size; /* @len is 0 once something did not fit */
};

static void put(struct writer *w, uint16_t type, const void *value, size_t len)
{
	if (!w->len || len > UINT16_MAX || w->len + HEADER + len > w->size) {
		w->len = 0;
		return;
	}
	set16(w->buf + w->len, type);
	set16(w->buf + w->len + 2, len);
	memcpy(w->buf + w->len + HEADER, value, len);
	w->len += HEADER + len;
}

static void set_time(uint8_t *p, struct mp_time time)
{
	set32(p, time.sec);
	set32(p + 4, time.usec);
}

static uint16_t afi_of(const struct ip_prefix *prefix)
{
	if (prefix->family == AF_UNSPEC)
		return 0;
	return prefix->family == AF_INET ? AFI_IPV4 : AFI_IPV6;
}

static void put_group(struct writer *w, const struct ip_prefix *group, bool v1)
{
	size_t size = group->family == AF_INET ? 4 : 16;
	uint8_t v[2 + 16];

	set16(v, afi_of(group));
	memcpy(v + 2, group->bytes, size);
	put(w, MP_OPT_GROUP, v + v1, 2 + size - v1);
}

static void put_prefix(struct writer *w, const struct ip_prefix *prefix)
{
	uint8_t v[3 + 16];

	set16(v, afi_of(prefix));
	v[2] = prefix->bits;
	memcpy(v + 3, prefix->bytes, 16);
	put(w, MP_OPT_PREFIX, v, 3 + (prefix->bits + 7) / 8);
}

static void put_wants(struct writer *w, uint32_t wants, bool v1)
{
	uint8_t v[2 * MP_OPT_COUNT] = { 0 };
	size_t len = 0;

	for (uint16_t type = 0; !v1 && type < MP_OPT_COUNT; type++) {
		if (wants & 1u << type) {
			set16(v + len, type);
			len += 2;
		}
	}
	if (v1 ? wants : len)
		put(w, MP_OPT_REQUEST, v, len);
}

static void put_option(struct writer *w, const struct mp_msg *msg,
		       uint16_t type)
{
	uint8_t v[8];

	switch (type) {
	case MP_OPT_VERSION:
		put(w, type, &msg->version, 1);
		break;
	case MP_OPT_CLIENT_ID:
		put(w, type, msg->client_id.data, msg->client_id.len);
		break;
	case MP_OPT_SEQ:
		set32(v, msg->seq);
		put(w, type, v, 4);
		break;
	case MP_OPT_CLIENT_TIME:
		set_time(v, msg->client_time);
		put(w, type, v, 8);
		break;
	case MP_OPT_GROUP:
		put_group(w, &msg->group, mp_is_v1(msg));
		break;
	case MP_OPT_REQUEST:
		put_wants(w, msg->wants, mp_is_v1(msg));
		break;
	case MP_OPT_INFO:
		put(w, type, msg->info.data, msg->info.len);
		break;
	case MP_OPT_V1_REPLY_SIZE:
		set16(v, msg->reply_size);
		put(w, type, v, 2);
		break;
	case MP_OPT_TTL:
		put(w, type, &msg->ttl, 1);
		break;
	case MP_OPT_PREFIX:
		for (unsigned int i = 0; i < msg->prefix_count; i++)
			put_prefix(w, &msg->prefixes[i]);
		break;
	case MP_OPT_SESSION:
		put(w, type, msg->session.data, msg->session.len);
		break;
	case MP_OPT_SERVER_TIME:
		set_time(v, msg->server_time);
		put(w, type, v, 8);
		break;
	}
}

/* The options of @msg that are in @which, in the order of their types. */
static void put_options(struct writer *w, const struct mp_msg *msg,
			uint32_t which)
{
	for (which &= msg->has; which; which &= which - 1)
		put_option(w, msg, __builtin_ctz(which));
}

size_t mp_encode(const struct mp_msg *msg, uint8_t *buf, size_t size)
{
	/* ssmpingd reads no further than the group. */
	uint32_t last = mp_is_v1(msg) ? MP_BIT(GROUP) : 0;
	struct writer w = { buf, 1, size };

	if (!size)
		return 0;
	buf[0] = msg->type;
	put_options(&w, msg, ~last);
	put_options(&w, msg, last);
	return w.len;
}

size_t mp_pad(uint8_t *buf, size_t len, size_t size, bool v1)
{
	if (size < len + HEADER || size - len - HEADER > UINT16_MAX)
		return len;
	set16(buf + len, v1 ? MP_OPT_V1_PADDING : MP_OPT_PADDING);
	set16(buf + len + 2, size - len - HEADER);
	memset(buf + len + HEADER, 0, size - len - HEADER);
	return size;
}

size_t mp_echo(uint8_t *buf, size_t len, size_t size,
	       const struct mp_msg *request, const struct mp_msg *extra)
{
	struct writer w = { buf, len, size };

	buf[0] = MP_ECHO_REPLY;
	/* Everyone in the group would learn the Session ID. */
	if (request->has & MP_BIT(SESSION)) {
		size_t start = request->session.data - buf - HEADER;
		size_t end = start + HEADER + request->session.len;

		memmove(buf + start, buf + end, len - end);
		w.len -= end - start;
	}
	put_options(&w, extra, ~0u);
	return w.len;
}

void mp_restamp(uint8_t *buf, size_t len, struct mp_time time)
{
	set_time(buf + len - 8, time);
}
