/* SPDX-License-Identifier: GPL-2.0 */
/* A type-length-value field, and the bounded writer that both codecs use. */
#ifndef XECHO_ICN_TLV_H
#define XECHO_ICN_TLV_H

#include "lib/span.h"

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
		memcpy(room, s.data, s.len);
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
