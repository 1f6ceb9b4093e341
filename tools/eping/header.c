// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>
#include "eping/header.h"
#include "lib/parse.h"

#define NO_COLUMN (-1)
/* The exporter's own labels, and those that Prometheus adds. */
#define TAKEN_LABELS \
	"tool|target|proxy|interface|query|channel|le|quantile|job|instance"
#define NAMED_PROXY \
	"proxy|router|router_name|hostname|host_name|device|device_name|node|switch"

struct heading {
	const char *spellings, *keyword;
};

/*
 * Both tables are in order of preference: the first entry that matches any
 * column is used.
 */
static const struct heading proxy_headings[] = {
	{ "proxy|proxies|proxy_address|proxy_ip", NULL },
	{ "router_ip|router_address|device_ip|host_ip|management_ip|mgmt_ip",
	  NULL },
	{ "router|routers|router_name|host|hosts|hostname|host_name", NULL },
	{ "device|device_name|node|switch", NULL },
	{ "ip|ip_address|address", NULL },
	{},
};

static const struct heading target_headings[] = {
	{ "target|targets", NULL },
	{ "interface|interfaces|iface|intf", NULL },
	{ "ifname|if_name|interface_name|port_name", "name" },
	{ "port|ports|link|links", NULL },
	{ "ifindex|if_index|interface_index", "index" },
	{ "name", "name" },
	{ "index", "index" },
	{ "neighbor|neighbour", "neighbor" },
	{ "address|ip|ip_address|mac|mac_address", "address" },
	{},
};

/* "Rack (row)" becomes rack_row, which can be the name of a label too. */
static void simplify(char out[LABEL_NAME_SIZE], const char *heading)
{
	size_t len = 0;

	for (; *heading && len < LABEL_NAME_SIZE - sizeof("list_"); heading++) {
		if (isalnum((unsigned char)*heading))
			out[len++] = tolower((unsigned char)*heading);
		else if (len && out[len - 1] != '_')
			out[len++] = '_';
	}
	out[len && out[len - 1] == '_' ? len - 1 : len] = '\0';
}

static int find_from(const struct cells *row, int first, int except,
		     const struct heading *heading)
{
	char simple[LABEL_NAME_SIZE];

	for (int i = first; i < row->count; i++) {
		simplify(simple, row->cell[i]);
		if (i != except && keyword_is(simple, heading->spellings))
			return i;
	}
	return NO_COLUMN;
}

/* Returns the best column, and leaves *@heading at the entry that matched. */
static int find(const struct cells *row, int except,
		const struct heading **heading)
{
	for (; (*heading)->spellings; (*heading)++) {
		int column = find_from(row, 0, except, *heading);

		if (column != NO_COLUMN)
			return column;
	}
	return NO_COLUMN;
}

bool is_header(const struct cells *row)
{
	const struct heading *proxy = proxy_headings, *target = target_headings;
	int column = find(row, NO_COLUMN, &proxy);
	union ip_addr addr;

	for (int i = 0; i < row->count; i++)
		if (parse_ip(row->cell[i], &addr))
			return false;
	return column != NO_COLUMN && find(row, column, &target) != NO_COLUMN;
}

bool has_proxy_heading(const struct cells *row)
{
	const struct heading *proxy = proxy_headings;

	return find(row, NO_COLUMN, &proxy) != NO_COLUMN;
}

/*
 * Next to a column of addresses, a column "Name" more often holds the router's
 * name than an interface's, so it is refused there.
 */
static int check_name(const struct header *h, const struct cells *row,
		      struct error *err)
{
	char proxy[LABEL_NAME_SIZE], target[LABEL_NAME_SIZE];

	simplify(proxy, row->cell[h->proxy]);
	simplify(target, row->cell[h->target]);
	if (strcmp(target, "name") != 0 || keyword_is(proxy, NAMED_PROXY))
		return 0;
	return error_set(
		err,
		"the column \"%s\" could name routers or interfaces; call a column of interfaces ifname",
		row->cell[h->target]);
}

static int check_single(const struct cells *row, int column, int except,
			const struct heading *heading, struct error *err)
{
	int twin = find_from(row, column + 1, except, heading);

	if (twin == NO_COLUMN)
		return 0;
	return error_set(
		err,
		"the columns \"%s\" and \"%s\" mean the same; rename the one that is not to be probed",
		row->cell[column], row->cell[twin]);
}

static bool is_taken(const struct header *h, int column)
{
	for (int i = 0; i < column; i++)
		if (!strcmp(h->label[i], h->label[column]))
			return true;
	return false;
}

static int name_label(struct header *h, int column, const char *heading,
		      struct error *err)
{
	char simple[LABEL_NAME_SIZE], *label = h->label[column];
	bool prefixed;

	simplify(simple, heading);
	prefixed = isdigit(*simple) || keyword_is(simple, TAKEN_LABELS);
	stpcpy(stpcpy(label, prefixed ? "list_" : ""), simple);
	if (!*label || is_taken(h, column))
		sprintf(label, "column_%d", column + 1);
	if (is_taken(h, column))
		return error_set(err, "two columns are named %s; rename one",
				 label);
	return 0;
}

int header_read(struct header *h, const struct cells *row, struct error *err)
{
	const struct heading *proxy = proxy_headings, *target = target_headings;

	*h = (struct header){ .count = row->count };
	h->proxy = find(row, NO_COLUMN, &proxy);
	h->target = find(row, h->proxy, &target);
	h->keyword = target->keyword;
	if (check_name(h, row, err) ||
	    check_single(row, h->proxy, h->target, proxy, err) ||
	    check_single(row, h->target, h->proxy, target, err))
		return -1;
	for (int i = 0; i < row->count; i++)
		if (i != h->proxy && i != h->target &&
		    name_label(h, i, row->cell[i], err))
			return -1;
	return 0;
}

bool header_equal(const struct header *a, const struct header *b)
{
	for (int i = 0; i < a->count; i++)
		if (strcmp(a->label[i], b->label[i]) != 0)
			return false;
	return a->count == b->count && a->proxy == b->proxy &&
	       a->target == b->target && a->keyword == b->keyword;
}
