/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Maps labels, the words by which isisd's topology names routers, to system
 * IDs. A label is a host name or else a system ID. A host name identifies its
 * router only if it is one word, and no other router's name begins with that
 * word.
 */
#ifndef ISIS_LABELS_H
#define ISIS_LABELS_H

#include "isis/show/hostnames.h"

struct labels {
	const hostname_array *hostnames;
	/* Maps the first word of each host name to its router. */
	struct table *first_words;
};

void labels_init(struct labels *labels, const hostname_array *hostnames);
void labels_free(struct labels *labels);

/* Finds the one router that @word can stand for. */
bool labels_identify(const struct labels *labels, const char *word,
		     isis_id *system);
/* Whether @word is one of the ways in which isisd may print @system. */
bool labels_match(const struct labels *labels, const char *word,
		  isis_id system);
/* Whether labels_identify() finds @system however isisd prints it. */
bool labels_are_unique(const struct labels *labels, isis_id system);
/* Whether @system is printed as exactly one word. */
bool labels_are_plain(const struct labels *labels, isis_id system);

#endif
