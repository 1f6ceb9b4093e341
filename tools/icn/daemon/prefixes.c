// SPDX-License-Identifier: GPL-2.0
/*
 * One hash table holds all prefixes. A lookup tries only the lengths that some
 * prefix has, so its cost follows the name and not the size of the table.
 */
#include <stdlib.h>
#include "icn/daemon/prefixes.h"
#include "lib/table.h"

struct prefixes {
	struct table *table;
	uint32_t at_depth[NAME_COMPONENTS_MAX + 1];
	uint32_t walks; /* how many have been started */
	struct prefix *ahead; /* what the walk comes to next */
};

struct prefixes *prefixes_new(size_t max, size_t value_size)
{
	struct prefixes *t = calloc(1, sizeof(*t));

	if (!t)
		return NULL;
	t->table = table_new(max, value_size);
	if (!t->table) {
		free(t);
		return NULL;
	}
	return t;
}

void prefixes_free(struct prefixes *t)
{
	if (!t)
		return;
	for (struct prefix *prefix = table_oldest(t->table); prefix;
	     prefix = table_newer(prefix))
		free(prefix->bytes);
	table_free(t->table);
	free(t);
}

size_t prefixes_count(const struct prefixes *t)
{
	return table_count(t->table);
}

static void *find(const struct prefixes *t, struct span key)
{
	return table_find(t->table, key.data, key.len);
}

void *prefixes_find(const struct prefixes *t, const struct name *name)
{
	return find(t, name_bytes(name));
}

void *prefixes_get(struct prefixes *t, const struct name *name)
{
	struct span key = name_bytes(name);
	struct prefix *prefix = find(t, key);
	uint8_t *bytes;

	if (prefix)
		return prefix;
	bytes = malloc(key.len ?: 1);
	prefix = bytes ? table_add(t->table, key.data, key.len) : NULL;
	if (!prefix) {
		free(bytes);
		return NULL;
	}
	prefix->bytes = memcpy(bytes, key.data, key.len);
	prefix->len = key.len;
	prefix->depth = name->count;
	prefix->walks = t->walks;
	t->at_depth[prefix->depth]++;
	return prefix;
}

void prefixes_remove(struct prefixes *t, void *value)
{
	struct prefix *prefix = value;

	if (t->ahead == prefix)
		t->ahead = table_newer(prefix);
	t->at_depth[prefix->depth]--;
	free(prefix->bytes);
	table_remove(t->table, value);
}

void *prefixes_longest(const struct prefixes *t, const struct name *name,
		       unsigned int count)
{
	void *value = NULL;

	for (int depth = count; depth >= 0 && !value; depth--)
		if (t->at_depth[depth])
			value = find(t, name_prefix(name, depth));
	return value;
}

void prefixes_start_walk(struct prefixes *t)
{
	t->walks++;
	t->ahead = table_oldest(t->table);
}

void *prefixes_walk(struct prefixes *t)
{
	struct prefix *prefix = t->ahead;

	if (!prefix || prefix->walks == t->walks)
		return NULL;
	t->ahead = table_newer(prefix);
	return prefix;
}
