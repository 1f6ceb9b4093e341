// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include "lib/queue.h"
#include "lib/table.h"

#define FIRST_CHAINS 16

struct entry {
	struct entry *next;
	TAILQ_ENTRY(entry) age;
	uint32_t hash, key_len;
	/*
	 * The value, and then the key. A value may hold 64-bit numbers, and on
	 * a 32-bit machine the members above would leave them misaligned.
	 */
	_Alignas(max_align_t) uint8_t value[];
};

struct table {
	struct entry **chains;
	size_t mask, count, max, value_size;
	TAILQ_HEAD(, entry) ages;
	uint8_t secret[16];
};

static struct entry *entry_of(const void *value)
{
	return (struct entry *)((char *)value - offsetof(struct entry, value));
}

static void *value_of(struct entry *e)
{
	return e ? e->value : NULL;
}

struct table *table_new(size_t max, size_t value_size)
{
	struct table *t = calloc(1, sizeof(*t));

	if (!t)
		return NULL;
	t->chains = calloc(FIRST_CHAINS, sizeof(*t->chains));
	if (!t->chains) {
		free(t);
		return NULL;
	}
	t->mask = FIRST_CHAINS - 1;
	t->max = max;
	t->value_size = value_size;
	TAILQ_INIT(&t->ages);
	random_bytes(t->secret, sizeof(t->secret));
	return t;
}

void table_free(struct table *t)
{
	if (!t)
		return;
	for (struct entry *e = TAILQ_FIRST(&t->ages), *next; e; e = next) {
		next = TAILQ_NEXT(e, age);
		free(e);
	}
	free(t->chains);
	free(t);
}

void table_set_max(struct table *t, size_t max)
{
	t->max = max;
}

size_t table_count(const struct table *t)
{
	return t->count;
}

void *table_find(const struct table *t, const void *key, size_t len)
{
	uint32_t hash = siphash(t->secret, key, len);

	for (struct entry *e = t->chains[hash & t->mask]; e; e = e->next)
		if (e->hash == hash && e->key_len == len &&
		    (!len || !memcmp(e->value + t->value_size, key, len)))
			return e->value;
	return NULL;
}

static void chain(struct table *t, struct entry *e)
{
	e->next = t->chains[e->hash & t->mask];
	t->chains[e->hash & t->mask] = e;
}

/* Failing to grow only makes the chains longer. */
static void grow(struct table *t)
{
	struct entry **chains = calloc(2 * (t->mask + 1), sizeof(*chains));
	struct entry *e;

	if (!chains)
		return;
	free(t->chains);
	t->chains = chains;
	t->mask = 2 * t->mask + 1;
	TAILQ_FOREACH(e, &t->ages, age)
		chain(t, e);
}

void *table_add(struct table *t, const void *key, size_t len)
{
	struct entry *e;

	if (t->count >= t->max || len > UINT32_MAX)
		return NULL;
	e = malloc(sizeof(*e) + t->value_size + len);
	if (!e)
		return NULL;
	if (t->count++ > t->mask)
		grow(t);
	e->hash = siphash(t->secret, key, len);
	e->key_len = len;
	memset(e->value, 0, t->value_size);
	if (len)
		memcpy(e->value + t->value_size, key, len);
	chain(t, e);
	TAILQ_INSERT_TAIL(&t->ages, e, age);
	return e->value;
}

void table_remove(struct table *t, void *value)
{
	struct entry *e = entry_of(value);
	struct entry **link = &t->chains[e->hash & t->mask];

	while (*link != e)
		link = &(*link)->next;
	*link = e->next;
	TAILQ_REMOVE(&t->ages, e, age);
	t->count--;
	free(e);
}

void table_touch(struct table *t, void *value)
{
	struct entry *e = entry_of(value);

	TAILQ_REMOVE(&t->ages, e, age);
	TAILQ_INSERT_TAIL(&t->ages, e, age);
}

void *table_oldest(const struct table *t)
{
	return value_of(TAILQ_FIRST(&t->ages));
}

void *table_newer(const void *value)
{
	return value_of(TAILQ_NEXT(entry_of(value), age));
}
