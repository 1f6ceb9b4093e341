// SPDX-License-Identifier: GPL-2.0
/*
 * Tables with no limit of their own, since the input that fills them has one.
 */
#include "lib/table.h"
#include "xechoctl/xechoctl.h"

struct table *must_table(size_t value_size)
{
	struct table *table = table_new(SIZE_MAX, value_size);

	if (!table)
		die("out of memory");
	return table;
}

void *must_get(struct table *table, const void *key, size_t len)
{
	void *value = table_find(table, key, len) ?: table_add(table, key, len);

	if (!value)
		die("out of memory");
	return value;
}
