/* SPDX-License-Identifier: GPL-2.0 */
/* A view of bytes that something else owns, for the wire codecs. */
#ifndef XECHO_LIB_SPAN_H
#define XECHO_LIB_SPAN_H

#include <string.h>
#include "lib/util.h"

/* The bytes are not NUL-terminated. @data is NULL for a field that is absent. */
struct span {
	const uint8_t *data;
	size_t len;
};

#define SPAN(ptr, length) ((struct span){ (const uint8_t *)(ptr), (length) })
#define SPAN_NONE SPAN(NULL, 0)

static inline struct span span_of(const char *text)
{
	return SPAN(text, strlen(text));
}

static inline struct span span_between(const uint8_t *from, const uint8_t *to)
{
	return SPAN(from, to - from);
}

static inline const uint8_t *span_end(struct span s)
{
	return s.data + s.len;
}

static inline bool span_starts_with(struct span s, struct span prefix)
{
	return s.len >= prefix.len &&
	       (!prefix.len || !memcmp(s.data, prefix.data, prefix.len));
}

static inline bool span_equal(struct span a, struct span b)
{
	return a.len == b.len && span_starts_with(a, b);
}

static inline bool span_is(struct span span, const char *text)
{
	return span_equal(span, span_of(text));
}

static inline bool span_is_ascii(struct span span)
{
	for (size_t i = 0; i < span.len; i++)
		if (span.data[i] > 0x7f)
			return false;
	return true;
}

/* Moves the first @len bytes of @s to @head. */
static inline bool span_take(struct span *s, uint64_t len, struct span *head)
{
	if (len > s->len)
		return false;
	*head = SPAN(s->data, len);
	s->data += len;
	s->len -= len;
	return true;
}

/* Up to eight bytes as a big-endian number. */
static inline uint64_t span_number(struct span s)
{
	uint64_t value = 0;

	for (size_t i = 0; i < s.len; i++)
		value = value << 8 | s.data[i];
	return value;
}

#endif
