// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "isis/show/neighbors.h"
#include "lib/parse.h"

/* What isisd shows when it knows no MAC address. */
#define PLACEHOLDER_MAC "2020.2020.2020"

/* @value is like "eth0, Level: 2, State: Up, Expires in 10s". */
static bool read_state(struct neighbor *n, char *value)
{
	const char *word[5];
	size_t len;

	split(value, " ", word, ARRAY_SIZE(word));
	len = strlen(word[0]);
	if (len < 2 || len > IFNAMSIZ || *word[2] < '1' || *word[2] > '3')
		return false;
	memcpy(n->link, word[0], len - 1);
	n->levels = *word[2] - '0';
	return !strcmp(word[4], "Up,") || !strcmp(word[4], "Up");
}

static void read_mac(struct neighbor *n, char *value)
{
	struct mac mac;

	value[strcspn(value, ",")] = '\0';
	n->has_mac = strcmp(value, PLACEHOLDER_MAC) && parse_mac(value, &mac) &&
		     mac.len == ETH_ALEN;
	if (n->has_mac)
		memcpy(n->mac, mac.bytes, ETH_ALEN);
}

/* Takes the lines that follow a neighbour's name. Returns whether it is up. */
static bool read_neighbor(struct text *text, struct neighbor *n)
{
	bool up = false, in_areas = false;
	char line[LINE_SIZE], *value;
	struct nsap area;

	*n = (struct neighbor){};
	while (text_line(text, line) && *line) {
		if ((value = after(line, "      "))) {
			if (in_areas && parse_nsap(value, &area))
				areas_add(&n->areas, &area);
			continue;
		}
		in_areas = after(line, "    Area Address");
		if ((value = after(line, "    Interface: ")))
			up = read_state(n, value);
		else if ((value = after(line, "    Circuit type: ")))
			n->offers_level_1 = after(value, "L1");
		else if ((value = after(line, "    SNPA: ")))
			read_mac(n, value);
	}
	return up;
}

int neighbors_parse(struct text text, neighbor_array *out, struct error *err)
{
	char line[LINE_SIZE];
	struct neighbor n;

	while (text_line(&text, line)) {
		if (*line != ' ' || !read_neighbor(&text, &n))
			continue;
		if (out->count == ADJACENCIES_MAX)
			return error_set(err,
					 "isisd has more than %d adjacencies",
					 ADJACENCIES_MAX);
		*array_add(out) = n;
	}
	return 0;
}
