/* SPDX-License-Identifier: GPL-2.0 */
/* A table whose keys are name prefixes, with a lookup of the longest match. */
#ifndef XECHO_ICN_PREFIXES_H
#define XECHO_ICN_PREFIXES_H

#include "icn/wire/name.h"

/* Each value begins with this. */
struct prefix {
	uint8_t *bytes;
	uint16_t len;
	uint8_t depth; /* the number of components */
	uint32_t walks; /* how many had been started when it was added */
};

struct prefixes;

/* NULL if out of memory. */
struct prefixes *prefixes_new(size_t max, size_t value_size);
void prefixes_free(struct prefixes *t);
size_t prefixes_count(const struct prefixes *t);

void *prefixes_find(const struct prefixes *t, const struct name *name);
/* Adds a zeroed value if there is none; NULL if the table is full. */
void *prefixes_get(struct prefixes *t, const struct name *name);
void prefixes_remove(struct prefixes *t, void *value);
/* The longest match for the first @count components of @name, or NULL. */
void *prefixes_longest(const struct prefixes *t, const struct name *name,
		       unsigned int count);

/*
 * A table has one walk at a time, which returns values in the order in which
 * they were added, and then NULL. The table may change between its steps. Values
 * that are added after its start are left out, so no prefix comes twice.
 */
void prefixes_start_walk(struct prefixes *t);
void *prefixes_walk(struct prefixes *t);

static inline void prefix_name(const struct prefix *prefix, struct name *name)
{
	name_from_bytes(name, SPAN(prefix->bytes, prefix->len));
}

#endif
