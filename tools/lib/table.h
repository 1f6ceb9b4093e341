/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bounded hash table from byte strings to values of one size, which it owns
 * and never moves. The hash has a secret key, so a peer cannot choose names
 * that collide. Entries are also kept in order of age, for expiry and eviction.
 * Each costs about 56 bytes beside its key and value; values are 8-byte aligned.
 */
#ifndef XECHO_LIB_TABLE_H
#define XECHO_LIB_TABLE_H

#include "lib/util.h"

struct table;

/* NULL if out of memory. It grows as needed, up to @max entries. */
struct table *table_new(size_t max, size_t value_size);
void table_free(struct table *t);
/* A lower limit removes nothing; it refuses additions until there is room. */
void table_set_max(struct table *t, size_t max);
size_t table_count(const struct table *t);

void *table_find(const struct table *t, const void *key, size_t len);
/* A zeroed value for a key not yet there; NULL if full or out of memory. */
void *table_add(struct table *t, const void *key, size_t len);
void table_remove(struct table *t, void *value);

/* Makes an entry the newest. */
void table_touch(struct table *t, void *value);
/* From the oldest to the newest, then NULL. */
void *table_oldest(const struct table *t);
void *table_newer(const void *value);

/* SipHash-2-4. */
uint64_t siphash(const uint8_t key[16], const void *data, size_t len);

#endif
