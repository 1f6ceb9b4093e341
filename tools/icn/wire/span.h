/* SPDX-License-Identifier: GPL-2.0 */
/* Bounded reading and writing of bytes, under both codecs. */
#ifndef XECHO_ICN_SPAN_H
#define XECHO_ICN_SPAN_H

#include <string.h>
#include "lib/util.h"

/* Bytes that someone else owns. @p is NULL for a field that is absent. */
struct span {
	const uint8_t *p;
	size_t len;
};

#define SPAN(ptr, length) ((struct span){ (const uint8_t *)(ptr), (length) })
#define SPAN_TEXT(text) SPAN(text, strlen(text))
#define SPAN_NONE SPAN(NULL, 0)

static inline struct span span_between(const uint8_t *from, const uint8_t *to)
{
	return SPAN(from, to - from);
}

static inline const uint8_t *span_end(struct span s)
{
	return s.p + s.len;
}

static inline bool span_starts_with(struct span s, struct span prefix)
{
	return s.len >= prefix.len &&
	       (!prefix.len || !memcmp(s.p, prefix.p, prefix.len));
}

static inline bool span_equal(struct span a, struct span b)
{
	return a.len == b.len && span_starts_with(a, b);
}

/* Moves the first @len bytes of @s to @head. */
static inline bool span_take(struct span *s, uint64_t len, struct span *head)
{
	if (len > s->len)
		return false;
	*head = SPAN(s->p, len);
	s->p += len;
	s->len -= len;
	return true;
}

/* Up to eight bytes as a big-endian number. */
static inline uint64_t span_number(struct span s)
{
	uint64_t value = 0;

	for (size_t i = 0; i < s.len; i++)
		value = value << 8 | s.p[i];
	return value;
}

struct tlv {
	uint32_t type;
	struct span value;
	struct span whole;
};

/* Failure is sticky, so that a caller checks once, at the end. */
struct writer {
	uint8_t *buf;
	size_t size, len;
	bool failed;
};

#define WRITER(array) ((struct writer){ .buf = (array), .size = sizeof(array) })

/* What was written from offset @start on. */
static inline struct span written(const struct writer *w, size_t start)
{
	return SPAN(w->buf + start, w->len - start);
}

static inline uint8_t *put_room(struct writer *w, size_t len)
{
	if (w->failed || len > w->size - w->len) {
		w->failed = true;
		return NULL;
	}
	w->len += len;
	return w->buf + w->len - len;
}

static inline void put_span(struct writer *w, struct span s)
{
	uint8_t *room = put_room(w, s.len);

	if (room && s.len)
		memcpy(room, s.p, s.len);
}

static inline void store_number(uint8_t *to, uint64_t value, size_t width)
{
	for (; width--; value >>= 8)
		to[width] = value;
}

static inline void put_number(struct writer *w, uint64_t value, size_t width)
{
	uint8_t *room = put_room(w, width);

	if (room)
		store_number(room, value, width);
}

/* The fewest of 1, 2, 4 or 8 bytes that hold @value. */
static inline size_t number_width(uint64_t value)
{
	if (value <= UINT16_MAX)
		return value <= UINT8_MAX ? 1 : 2;
	return value <= UINT32_MAX ? 4 : 8;
}

#endif
