// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "isis/show/hostnames.h"

#define ID_WIDTH (sizeof("0000.0000.0000") - 1)

static int by_system(const void *a, const void *b)
{
	const struct hostname *left = a, *right = b;

	return COMPARE(left->system, right->system);
}

/* A row has a level or "*", the system ID, one space and the name. */
static bool parse_row(char *line, struct hostname *entry)
{
	char *id = line + strspn(line, " ");

	id += strcspn(id, " ");
	id += strspn(id, " ");
	if (strlen(id) <= ID_WIDTH)
		return false;
	id[ID_WIDTH] = '\0';
	if (!parse_system_id(id, &entry->system))
		return false;
	entry->name = xasprintf("%.*s", NAME_SIZE - 1,
				trim_end(id + ID_WIDTH + 1));
	return true;
}

int hostnames_parse(struct text text, hostname_array *out, struct error *err)
{
	struct hostname entry;
	char line[LINE_SIZE];

	hostnames_free(out);
	while (text_line(&text, line) && out->count <= HOSTNAMES_MAX)
		if (parse_row(line, &entry))
			*array_add(out) = entry;
	if (out->count > HOSTNAMES_MAX)
		return error_set(err, "isisd has more than %d host names",
				 HOSTNAMES_MAX);
	array_sort(out, by_system);
	return 0;
}

void hostnames_free(hostname_array *names)
{
	array_for_each(entry, names)
		free(entry->name);
	array_clear(names);
}

size_t hostnames_from(const hostname_array *names, isis_id system)
{
	size_t low = 0, high = names->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (names->at[middle].system < system)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}
