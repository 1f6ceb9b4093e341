/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A name in neither wire format, so that one table serves both. Each component
 * is a 16-bit type, a 16-bit length and a value, which makes a prefix of the
 * name a prefix of its bytes. Types are numbered as in NDN.
 */
#ifndef XECHO_ICN_NAME_H
#define XECHO_ICN_NAME_H

#include "icn/wire/tlv.h"

#define NAME_COMPONENTS_MAX 64
/*
 * This counts the components' headers too. It is large because PSync, a sync
 * protocol, puts kilobytes of state in a name.
 */
#define NAME_BYTES_MAX 8192
#define COMPONENT_HEADER 4

enum {
	COMPONENT_DIGEST = 1,
	COMPONENT_PARAMETERS = 2,
	COMPONENT_NONCE = 3, /* CCNx only */
	COMPONENT_GENERIC = 8,
	COMPONENT_KEYWORD = 32,
	COMPONENT_SEGMENT = 50,
	COMPONENT_VERSION = 54,
};

struct name {
	unsigned int count;
	/* Where each component starts, and then where the last one ends. */
	uint16_t offset[NAME_COMPONENTS_MAX + 1];
	uint8_t bytes[NAME_BYTES_MAX];
};

static inline void name_clear(struct name *name)
{
	name->count = 0;
	name->offset[0] = 0;
}

/* The bytes of the components from @first up to, and without, @end. */
static inline struct span name_range(const struct name *name,
				     unsigned int first, unsigned int end)
{
	return span_between(name->bytes + name->offset[first],
			    name->bytes + name->offset[end]);
}

static inline struct span name_prefix(const struct name *name,
				      unsigned int count)
{
	return name_range(name, 0, count);
}

static inline struct span name_bytes(const struct name *name)
{
	return name_prefix(name, name->count);
}

static inline uint16_t name_type(const struct name *name, unsigned int i)
{
	return span_number(SPAN(name->bytes + name->offset[i], 2));
}

static inline struct span name_value(const struct name *name, unsigned int i)
{
	return span_between(name->bytes + name->offset[i] + COMPONENT_HEADER,
			    name->bytes + name->offset[i + 1]);
}

/* Whether component @i exists, is generic, and has the value @text. */
static inline bool name_has(const struct name *name, unsigned int i,
			    const char *text)
{
	return i < name->count && name_type(name, i) == COMPONENT_GENERIC &&
	       span_equal(name_value(name, i), span_of(text));
}

static inline bool name_is_under(const struct name *name,
				 const struct name *prefix)
{
	return span_starts_with(name_bytes(name), name_bytes(prefix));
}

/* These return false if the name would pass a limit. */
bool name_add(struct name *name, uint32_t type, struct span value);
bool name_add_text(struct name *name, const char *text);
bool name_add_number(struct name *name, uint32_t type, uint64_t number);
bool name_add_range(struct name *name, const struct name *from,
		    unsigned int first, unsigned int end);
/* Puts the first @count components of @from in front. */
bool name_prepend(struct name *name, const struct name *from,
		  unsigned int count);

void name_strip(struct name *name, unsigned int count);
/* The reverse of name_bytes(). */
void name_from_bytes(struct name *name, struct span bytes);

#endif
