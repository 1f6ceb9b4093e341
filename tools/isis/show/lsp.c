// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include "isis/show/lsp.h"
#include "lib/parse.h"

enum column {
	LENGTH,
	SEQUENCE,
	CHECKSUM,
	LIFETIME,
	BITS,
	COLUMNS
};

/* Cuts ".02-03" off the end of an LSP's name. */
static bool take_suffix(char *name, char *dash, uint16_t *suffix)
{
	uint8_t octets[2];
	size_t len;

	if (dash - name < 3 || dash[-3] != '.' || strlen(dash) < 4 ||
	    dash[3] != ' ')
		return false;
	if (!parse_hex((char[]){ dash[-2], dash[-1], dash[1], dash[2], '\0' },
		       octets, sizeof(octets), &len))
		return false;
	*suffix = octets[0] << 8 | octets[1];
	dash[-3] = '\0';
	return true;
}

/*
 * A row is like "r1.00-00  *  122  0x00000004  0xe99d  1140  1/0/0". The label
 * may hold anything, but the columns after it have no dash.
 */
static bool parse_row(char *line, struct lsp_row *row)
{
	uint64_t length, sequence, checksum;
	char *dash = strrchr(line, '-');
	const char *word[COLUMNS];

	if (!dash || !take_suffix(line, dash, &row->suffix) ||
	    strlen(line) > LABEL_LEN ||
	    split(dash + 3, " *", word, COLUMNS) != COLUMNS ||
	    !parse_uint(word[LENGTH], 0, UINT16_MAX, &length) ||
	    !parse_uint(word[SEQUENCE], 0, UINT32_MAX, &sequence) ||
	    !parse_uint(word[CHECKSUM], 0, UINT16_MAX, &checksum))
		return false;
	strcpy(row->label, trim_end(line));
	/* A purged LSP shows, in parentheses, how long it will still be kept. */
	row->stamp = (struct lsp_stamp){ sequence, checksum, length,
					 *word[LIFETIME] == '(' || !sequence };
	row->attached = *word[BITS] == '1';
	row->overloaded = strlen(word[BITS]) == 5 && word[BITS][4] == '1';
	return true;
}

bool lsp_next_row(struct text *text, struct lsp_row *row)
{
	char line[LINE_SIZE];

	while (text_line(text, line))
		if (parse_row(line, row))
			return true;
	return false;
}

/* @value is like "0000.0000.0002.00 (Metric: 10) ipv6-unicast". */
static void read_edge(struct lsp *lsp, char *value, enum edge_kind kind)
{
	const char *word[4];
	uint64_t metric;
	isis_id to;

	split(value, " ()", word, ARRAY_SIZE(word));
	if (kind == EDGE_IPV6 && strcmp(word[3], "ipv6-unicast"))
		return;
	if (lsp->edges.count < LSP_EDGES_MAX && parse_node_id(word[0], &to) &&
	    parse_uint(word[2], 0, UINT32_MAX, &metric))
		*array_add(&lsp->edges) = (struct edge){ to, metric, kind };
}

static void read_line(struct lsp *lsp, char *line)
{
	struct lsp_flags *flags = &lsp->flags;
	struct nsap area;
	char *value;

	if ((value = after(line, "  IS Reachability: "))) {
		read_edge(lsp, value, EDGE_NARROW);
	} else if ((value = after(line, "  Extended Reachability: "))) {
		read_edge(lsp, value, EDGE_WIDE);
	} else if ((value = after(line, "  MT Reachability: "))) {
		read_edge(lsp, value, EDGE_IPV6);
	} else if ((value = after(line, "  Area Address: "))) {
		if (parse_nsap(value, &area))
			areas_add(&lsp->areas, &area);
	} else if ((value = after(line, "  Hostname: "))) {
		if (!lsp->hostname)
			lsp->hostname = xasprintf("%.*s", NAME_SIZE - 1, value);
	} else if ((value = after(line, "  Protocols Supported: "))) {
		flags->speaks_ipv4 = strstr(value, "IPv4");
		flags->speaks_ipv6 = strstr(value, "IPv6");
	} else if ((value = after(line, "  MT Router Info: ipv6-unicast"))) {
		flags->in_ipv6_topology = true;
		flags->ipv6_overloaded = strstr(value, "Overload");
	}
}

void lsp_parse(struct text text, isis_id id, const struct lsp_row *row,
	       struct lsp *lsp)
{
	char line[LINE_SIZE];

	*lsp = (struct lsp){ .id = id, .stamp = row->stamp };
	if (row->stamp.purged)
		return;
	lsp->flags.attached = row->attached;
	lsp->flags.overloaded = row->overloaded;
	while (text_line(&text, line))
		read_line(lsp, line);
}

void lsp_free(struct lsp *lsp)
{
	free(lsp->hostname);
	array_clear(&lsp->edges);
}

bool lsp_same_stamp(const struct lsp_stamp *a, const struct lsp_stamp *b)
{
	return a->sequence == b->sequence && a->checksum == b->checksum &&
	       a->length == b->length && a->purged == b->purged;
}

bool lsp_same_contents(const struct lsp *a, const struct lsp *b)
{
	return a->id == b->id && a->stamp.purged == b->stamp.purged &&
	       !memcmp(&a->flags, &b->flags, sizeof(a->flags)) &&
	       !memcmp(&a->areas, &b->areas, sizeof(a->areas)) &&
	       !strcmp(a->hostname ?: "", b->hostname ?: "") &&
	       array_equal(&a->edges, &b->edges);
}
