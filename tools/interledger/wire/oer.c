// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "interledger/wire/oer.h"

#define LONG_FORM 0x80

static struct span refuse(struct oer_reader *in)
{
	in->failed = true;
	return span_of("");
}

struct span oer_get_fixed(struct oer_reader *in, size_t len)
{
	struct span field = { in->rest.data, len };

	if (in->failed || len > in->rest.len)
		return refuse(in);
	in->rest.data += len;
	in->rest.len -= len;
	return field;
}

void oer_get_copy(struct oer_reader *in, void *to, size_t len)
{
	struct span field = oer_get_fixed(in, len);

	if (in->failed)
		memset(to, 0, len);
	else
		memcpy(to, field.data, len);
}

uint64_t oer_get_uint(struct oer_reader *in, size_t width)
{
	struct span field;
	uint64_t value = 0;

	if (!width || width > sizeof(value))
		refuse(in);
	field = oer_get_fixed(in, width);
	for (size_t i = 0; i < field.len; i++)
		value = value << 8 | field.data[i];
	return value;
}

static size_t width_of(uint64_t value)
{
	size_t width = 1;

	while (value >>= 8)
		width++;
	return width;
}

/* Only the shortest form is taken, so that a value has one encoding. */
static uint64_t get_shortest(struct oer_reader *in, size_t width)
{
	uint64_t value = oer_get_uint(in, width);

	if (width_of(value) == width)
		return value;
	refuse(in);
	return 0;
}

static uint64_t get_length(struct oer_reader *in)
{
	uint64_t len = oer_get_uint(in, 1);

	if (len < LONG_FORM)
		return len;
	len = get_shortest(in, len - LONG_FORM);
	if (len < LONG_FORM)
		refuse(in);
	return len;
}

uint64_t oer_get_varuint(struct oer_reader *in)
{
	return get_shortest(in, oer_get_uint(in, 1));
}

struct span oer_get_octets(struct oer_reader *in, size_t max)
{
	uint64_t len = get_length(in);

	return len > max ? refuse(in) : oer_get_fixed(in, len);
}

void oer_put_fixed(struct oer_writer *out, const void *data, size_t len)
{
	if (len > out->size - out->len)
		out->failed = true;
	if (out->failed || !len)
		return;
	memcpy(out->buf + out->len, data, len);
	out->len += len;
}

void oer_put_uint(struct oer_writer *out, uint64_t value, size_t width)
{
	uint8_t bytes[sizeof(value)];

	for (size_t i = sizeof(bytes); i--; value >>= 8)
		bytes[i] = value;
	oer_put_fixed(out, bytes + sizeof(bytes) - width, width);
}

static void put_length(struct oer_writer *out, size_t len)
{
	if (len >= LONG_FORM)
		oer_put_uint(out, LONG_FORM + width_of(len), 1);
	oer_put_uint(out, len, width_of(len));
}

void oer_put_varuint(struct oer_writer *out, uint64_t value)
{
	oer_put_uint(out, width_of(value), 1);
	oer_put_uint(out, value, width_of(value));
}

void oer_put_octets(struct oer_writer *out, struct span value, size_t max)
{
	if (value.len > max)
		out->failed = true;
	put_length(out, value.len);
	oer_put_fixed(out, value.data, value.len);
}

void oer_wrap(struct oer_writer *out, size_t start)
{
	uint8_t bytes[1 + sizeof(uint64_t)];
	struct oer_writer prefix = { .buf = bytes, .size = sizeof(bytes) };
	size_t len = out->len - start;

	put_length(&prefix, len);
	if (prefix.len > out->size - out->len)
		out->failed = true;
	if (out->failed)
		return;
	memmove(out->buf + start + prefix.len, out->buf + start, len);
	memcpy(out->buf + start, bytes, prefix.len);
	out->len += prefix.len;
}

struct span oer_result(const struct oer_writer *out)
{
	return (struct span){ out->buf, out->failed ? 0 : out->len };
}
