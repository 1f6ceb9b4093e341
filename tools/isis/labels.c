// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "isis/labels.h"
#include "isis/show/topology.h"
#include "lib/table.h"

struct first_word {
	isis_id system;
	bool unique;
};

#define for_each_name(entry, labels, id)                             \
	for (size_t entry = hostnames_from((labels)->hostnames, id); \
	     (entry) < (labels)->hostnames->count &&                 \
	     (labels)->hostnames->at[entry].system == (id);          \
	     (entry)++)

static bool is_plain(const char *name)
{
	return *name && !strpbrk(name, TOPOLOGY_SEPARATORS);
}

/*
 * Advances @name to its first word, and returns the word's length, capped at
 * what isisd is sure to print.
 */
static size_t first_word_of(const char **name)
{
	size_t len;

	*name += strspn(*name, TOPOLOGY_SEPARATORS);
	len = strcspn(*name, TOPOLOGY_SEPARATORS);
	return len < TOPOLOGY_NAME_LEN ? len : TOPOLOGY_NAME_LEN;
}

static struct first_word *find(const struct labels *labels, const char *name)
{
	size_t len = first_word_of(&name);

	return table_find(labels->first_words, name, len);
}

static void add(struct labels *labels, const struct hostname *entry)
{
	struct first_word *word = find(labels, entry->name);
	const char *start = entry->name;
	size_t len = first_word_of(&start);
	isis_id lookalike;

	if (!word) {
		word = table_add(labels->first_words, start, len);
		if (!word)
			die("out of memory");
		*word = (struct first_word){ entry->system, true };
	}
	if (word->system != entry->system || !is_plain(entry->name) ||
	    parse_system_id(entry->name, &lookalike))
		word->unique = false;
}

void labels_init(struct labels *labels, const hostname_array *hostnames)
{
	labels->hostnames = hostnames;
	labels->first_words = table_new(HOSTNAMES_MAX,
					sizeof(struct first_word));
	if (!labels->first_words)
		die("out of memory");
	array_for_each(entry, hostnames)
		add(labels, entry);
}

void labels_free(struct labels *labels)
{
	table_free(labels->first_words);
}

bool labels_identify(const struct labels *labels, const char *word,
		     isis_id *system)
{
	const struct first_word *known = find(labels, word);

	if (!known || !*word)
		return parse_system_id(word, system);
	*system = known->system;
	return known->unique;
}

bool labels_match(const struct labels *labels, const char *word, isis_id system)
{
	isis_id numeric;

	for_each_name(i, labels, system)
		if (!strncmp(labels->hostnames->at[i].name, word,
			     TOPOLOGY_NAME_LEN))
			return true;
	return parse_system_id(word, &numeric) && numeric == system;
}

bool labels_are_unique(const struct labels *labels, isis_id system)
{
	char id[ID_TEXT_SIZE];

	for_each_name(i, labels, system)
		if (!find(labels, labels->hostnames->at[i].name)->unique)
			return false;
	return !find(labels, format_system_id(id, system));
}

bool labels_are_plain(const struct labels *labels, isis_id system)
{
	for_each_name(i, labels, system)
		if (!is_plain(labels->hostnames->at[i].name))
			return false;
	return true;
}
