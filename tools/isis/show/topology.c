// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include "isis/show/topology.h"
#include "lib/parse.h"

enum column {
	VERTEX,
	TYPE,
	METRIC,
	NEXT_HOP,
	INTERFACE,
	PARENT,
	COLUMNS
};

struct text topology_table(struct text instance, int level, enum family family)
{
	return text_paragraph(instance,
			      "IS-IS paths to level-%d routers that speak %s",
			      level, family == FAMILY_IPV4 ? "IP" : "IPv6");
}

static bool is_router(const char **word, uint32_t *metric)
{
	uint64_t value;

	if ((strcmp(word[TYPE], "IS") && strcmp(word[TYPE], "TE-IS")) ||
	    !parse_uint(word[METRIC], 0, UINT32_MAX, &value))
		return false;
	*metric = value;
	return true;
}

static bool is_default_route(const char **word)
{
	return (!strcmp(word[VERTEX], "0.0.0.0/0") ||
		!strcmp(word[VERTEX], "::/0")) &&
	       !strcmp(word[TYPE + 1], "internal");
}

/* A parent ends in its type, as in "r2(4)". */
static bool is_parent(const char *word)
{
	return strchr(word, ')');
}

/* @word holds a next hop, its link and perhaps a parent, if all is well. */
static void set_hop(struct topology_hop *hop, const char **word, size_t count)
{
	bool intact = count == 3 || (count == 2 && !is_parent(word[1]));

	hop->neighbor = intact ? word[0] : "";
	hop->link = intact ? word[1] : "";
}

bool topology_parse(struct text table, topology_fn fn, void *ctx)
{
	char line[LINE_SIZE], router[LINE_SIZE] = "";
	struct topology_hop hop = { .router = router };
	bool has_default = false;

	while (text_line(&table, line)) {
		bool continues = after(line, "  ");
		const char *word[COLUMNS];
		size_t count = split(line, TOPOLOGY_SEPARATORS, word, COLUMNS);

		if (continues) {
			/* A router may have more parents than next hops. */
			if (!*router || (count == 1 && is_parent(word[0])))
				continue;
			set_hop(&hop, word, count);
		} else if (is_router(word, &hop.metric)) {
			strcpy(router, word[VERTEX]);
			set_hop(&hop, word + NEXT_HOP, count - NEXT_HOP);
		} else {
			has_default |= is_default_route(word);
			*router = '\0';
			continue;
		}
		fn(&hop, ctx);
		/* The lines after a garbled one may be about any router. */
		if (!*hop.link)
			*router = '\0';
	}
	return has_default;
}
