// SPDX-License-Identifier: GPL-2.0
/* "clnp show": the policy's clnp lines, and what xecho_clnp has learned. */
#include <errno.h>
#include <inttypes.h>
#include <linux/genetlink.h>
#include <linux/xecho_clnp.h>
#include <net/ethernet.h>
#include <stdlib.h>
#include <string.h>
#include "lib/escape.h"
#include "lib/json.h"
#include "xechoctl/state.h"

#define STATS (XECHO_CLNP_STAT_ANSWERS_UNCLAIMED + 1)

static const char *const stat_names[STATS] = {
	[XECHO_CLNP_STAT_RECEIVED] = "received",
	[XECHO_CLNP_STAT_SENT] = "sent",
	[XECHO_CLNP_STAT_FORWARDED] = "forwarded",
	[XECHO_CLNP_STAT_MALFORMED] = "malformed",
	[XECHO_CLNP_STAT_DISCARDED] = "discarded",
	[XECHO_CLNP_STAT_OUTPUT_DROPPED] = "output-dropped",
	[XECHO_CLNP_STAT_NO_MEMORY] = "no-memory",
	[XECHO_CLNP_STAT_SEGMENTED] = "segmented",
	[XECHO_CLNP_STAT_REASSEMBLED] = "reassembled",
	[XECHO_CLNP_STAT_REASSEMBLY_EXPIRED] = "reassembly-expired",
	[XECHO_CLNP_STAT_REASSEMBLY_EVICTED] = "reassembly-evicted",
	[XECHO_CLNP_STAT_REPORTS_SENT] = "reports-sent",
	[XECHO_CLNP_STAT_RATE_LIMITED] = "rate-limited",
	[XECHO_CLNP_STAT_HELLOS_RECEIVED] = "hellos-received",
	[XECHO_CLNP_STAT_HELLOS_SENT] = "hellos-sent",
	[XECHO_CLNP_STAT_REDIRECTS_TAKEN] = "redirects-taken",
	[XECHO_CLNP_STAT_REDIRECTS_SENT] = "redirects-sent",
	[XECHO_CLNP_STAT_NEIGHBORS_EVICTED] = "neighbors-evicted",
	[XECHO_CLNP_STAT_ANSWERS_DELIVERED] = "answers-delivered",
	[XECHO_CLNP_STAT_ANSWERS_UNCLAIMED] = "answers-unclaimed",
};

static const char *const role_names[] = {
	[XECHO_CLNP_ROLE_END_SYSTEM] = "end-system",
	[XECHO_CLNP_ROLE_INTERMEDIATE_SYSTEM] = "intermediate-system",
	[XECHO_CLNP_ROLE_REDIRECT] = "redirect",
};

/* A NET, a route or a neighbor. What it lacks is empty or 0. */
struct row {
	char address[ADDR_TEXT_SIZE], via[ADDR_TEXT_SIZE];
	char lladdr[ADDR_TEXT_SIZE], dev[IFNAMSIZ + 1];
	const char *role;
	uint32_t holding_time;
	bool discard, area;
	/* A routing daemon set it. @owner is the daemon's netlink port ID. */
	bool learned;
	uint32_t owner;
};

struct rows {
	struct row *row;
	size_t count;
};

struct clnp {
	bool loaded, forwarding;
	uint32_t request_selector, reply_selector, links;
	struct rows nets, routes, neighbors;
	uint64_t counters[STATS];
};

static struct row *add_row(struct rows *rows, const char *dev)
{
	struct row *row;

	rows->row = xgrow(rows->row, rows->count, sizeof(*row));
	row = memset(&rows->row[rows->count++], 0, sizeof(*row));
	snprintf(row->dev, sizeof(row->dev), "%s", dev);
	return row;
}

static void take_line(struct clnp *clnp, const struct line *line)
{
	const struct line_value *value = &line->value;
	struct row *row;

	switch (line->key.type) {
	case XECHO_LINE_TYPE_CLNP_FORWARDING:
		clnp->forwarding = value->enabled;
		return;
	case XECHO_LINE_TYPE_CLNP_SELECTORS:
		clnp->request_selector = value->request_selector;
		clnp->reply_selector = value->reply_selector;
		return;
	case XECHO_LINE_TYPE_CLNP_NET:
		row = add_row(&clnp->nets, line->key.dev);
		break;
	case XECHO_LINE_TYPE_CLNP_NEIGHBOR:
		row = add_row(&clnp->neighbors, line->key.dev);
		row->role = "static";
		break;
	case XECHO_LINE_TYPE_CLNP_ROUTE:
		row = add_row(&clnp->routes, line->key.dev);
		line_prefix(row->address, line);
		row->discard = value->discard;
		break;
	default:
		return;
	}
	if (line->has & HAS(NET))
		format_nsap(row->address, line->key.net.bytes,
			    line->key.net.len);
	if (line->has & HAS(VIA))
		format_nsap(row->via, value->via.bytes, value->via.len);
	if (line->has & HAS(LLADDR))
		format_mac(row->lladdr, value->lladdr.bytes, value->lladdr.len);
}

/* take_nsap() and take_lladdr() leave @out alone if @attr is NULL. */
static bool take_nsap(char out[ADDR_TEXT_SIZE], const struct nlattr *attr)
{
	if (!attr || mnl_attr_get_payload_len(attr) > NSAP_MAX)
		return false;
	format_nsap(out, mnl_attr_get_payload(attr),
		    mnl_attr_get_payload_len(attr));
	return true;
}

static bool take_lladdr(char out[ADDR_TEXT_SIZE], const struct nlattr *attr)
{
	if (!attr || mnl_attr_get_payload_len(attr) != ETH_ALEN)
		return false;
	/* A neighbor on GRE has no MAC address, and the kernel sends zeros. */
	if (!bits_clear_from(mnl_attr_get_payload(attr), ETH_ALEN, 0))
		format_mac(out, mnl_attr_get_payload(attr), ETH_ALEN);
	return true;
}

static int take_learned(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_CLNP_A_MAX + 1], *prefix;
	const struct nlattr *parts[XECHO_CLNP_A_LEARNED_MAX + 1];
	struct clnp *clnp = ctx;
	struct row *row;

	netlink_attrs(msg, attrs, XECHO_CLNP_A_MAX);
	if (!attrs[XECHO_CLNP_A_LEARNED])
		return -EPROTO;
	netlink_nested(attrs[XECHO_CLNP_A_LEARNED], parts,
		       XECHO_CLNP_A_LEARNED_MAX);
	prefix = parts[XECHO_CLNP_A_LEARNED_PREFIX];
	if (prefix && mnl_attr_get_payload_len(prefix) > NSAP_MAX)
		return -EPROTO;
	row = add_row(&clnp->routes,
		      netlink_string(attrs[XECHO_CLNP_A_DEV]) ?: "");
	/* If the link has gone, call it "ifN", as "ip" does. */
	if (!*row->dev && parts[XECHO_CLNP_A_LEARNED_IFINDEX])
		snprintf(row->dev, sizeof(row->dev), "if%" PRIu32,
			 (uint32_t)netlink_uint(
				 parts[XECHO_CLNP_A_LEARNED_IFINDEX]));
	if (prefix)
		format_nsap_prefix(row->address, mnl_attr_get_payload(prefix),
				   mnl_attr_get_payload_len(prefix) * 8);
	else
		strcpy(row->address, "default");
	take_nsap(row->via, parts[XECHO_CLNP_A_LEARNED_VIA]);
	take_lladdr(row->lladdr, parts[XECHO_CLNP_A_LEARNED_LLADDR]);
	row->discard = parts[XECHO_CLNP_A_LEARNED_DISCARD];
	row->area = parts[XECHO_CLNP_A_LEARNED_AREA];
	row->learned = true;
	row->owner = netlink_uint(attrs[XECHO_CLNP_A_OWNER]);
	return 0;
}

static int take_neighbor(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_CLNP_A_MAX + 1];
	struct clnp *clnp = ctx;
	struct row *row;
	uint64_t role;

	netlink_attrs(msg, attrs, XECHO_CLNP_A_MAX);
	row = add_row(&clnp->neighbors,
		      netlink_string(attrs[XECHO_CLNP_A_DEV]) ?: "");
	if (!take_nsap(row->address, attrs[XECHO_CLNP_A_NET]) ||
	    !take_lladdr(row->lladdr, attrs[XECHO_CLNP_A_LLADDR]))
		return -EPROTO;
	role = netlink_uint(attrs[XECHO_CLNP_A_ROLE]);
	row->role = role < ARRAY_SIZE(role_names) ? role_names[role] : "other";
	row->holding_time = netlink_uint(attrs[XECHO_CLNP_A_HOLDING_TIME]);
	return 0;
}

static int take_status(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attr, *parts[XECHO_CLNP_A_COUNTER_MAX + 1];
	struct clnp *clnp = ctx;
	uint64_t stat;

	mnl_attr_for_each(attr, msg, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == XECHO_CLNP_A_LINKS)
			clnp->links = netlink_uint(attr);
		if (mnl_attr_get_type(attr) != XECHO_CLNP_A_COUNTER)
			continue;
		netlink_nested(attr, parts, XECHO_CLNP_A_COUNTER_MAX);
		stat = netlink_uint(parts[XECHO_CLNP_A_COUNTER_STAT]);
		if (stat < STATS)
			clnp->counters[stat] =
				netlink_uint(parts[XECHO_CLNP_A_COUNTER_VALUE]);
	}
	return 0;
}

static int cmp_rows(const void *left, const void *right)
{
	const struct row *a = left, *b = right;

	/* A static neighbor overrides a learned one, so it comes first. */
	return strcmp(a->address, b->address) ?:
		       strcmp(a->dev, b->dev) ?:
		       !!a->holding_time - !!b->holding_time;
}

/* Without the module there is still the policy to show. */
static void read_module(struct clnp *clnp)
{
	struct netlink nl;
	int ret = netlink_open(&nl, XECHO_CLNP_FAMILY_NAME,
			       XECHO_CLNP_FAMILY_VERSION, "xecho_clnp");

	if (ret == -ENOENT)
		return;
	kernel_must(&nl, ret);
	clnp->loaded = true;
	netlink_begin(&nl, XECHO_CLNP_CMD_STATUS_GET);
	kernel_must(&nl, netlink_request(&nl, take_status, clnp));
	netlink_begin(&nl, XECHO_CLNP_CMD_NEIGHBOR_GET);
	kernel_must(&nl, netlink_dump(&nl, take_neighbor, clnp));
	netlink_begin(&nl, XECHO_CLNP_CMD_LEARNED_GET);
	ret = netlink_dump(&nl, take_learned, clnp);
	/* After an upgrade, the module that is loaded may still be an older one. */
	if (ret != -EOPNOTSUPP)
		kernel_must(&nl, ret);
	netlink_close(&nl);
	if (clnp->neighbors.count)
		qsort(clnp->neighbors.row, clnp->neighbors.count,
		      sizeof(struct row), cmp_rows);
}

static void print_rows(const char *title, const struct rows *rows)
{
	printf("\n%s:%s\n", title, rows->count ? "" : " none");
	for (size_t i = 0; i < rows->count; i++) {
		const struct row *row = &rows->row[i];

		printf("  %s", row->address);
		if (row->area)
			fputs(" area", stdout);
		if (row->discard)
			fputs(" discard", stdout);
		if (*row->via)
			printf(" via %s", row->via);
		if (*row->lladdr)
			printf(" %s %s",
			       row->role || *row->via ? "lladdr" : "via",
			       row->lladdr);
		if (*row->dev) {
			fputs(" dev ", stdout);
			escape_print(stdout, row->dev);
		}
		if (row->role)
			printf(" %s", row->role);
		if (row->learned)
			fputs(" learned", stdout);
		if (row->holding_time)
			printf(" %" PRIu32 "s", row->holding_time);
		putchar('\n');
	}
}

static void print_text(const struct clnp *clnp)
{
	const char *title = "\ncounters:\n";

	if (clnp->loaded)
		printf("running on %" PRIu32 " link%s\n", clnp->links,
		       clnp->links == 1 ? "" : "s");
	else
		printf("not running: run \"modprobe xecho_clnp\"\n");
	printf("forwarding: %s\n", clnp->forwarding ? "on" : "off");
	printf("selectors: request %" PRIu32 ", reply %" PRIu32 "\n",
	       clnp->request_selector, clnp->reply_selector);
	print_rows("NETs", &clnp->nets);
	print_rows("routes", &clnp->routes);
	print_rows("neighbors", &clnp->neighbors);
	for (size_t i = 0; i < STATS; i++) {
		if (!clnp->counters[i])
			continue;
		printf("%s  %-19s %" PRIu64 "\n", title, stat_names[i],
		       clnp->counters[i]);
		title = "";
	}
}

static void add_rows(struct json_object *root, const char *key,
		     const char *address_key, const struct rows *rows)
{
	struct json_object *array = json_add_array(root, key);

	for (size_t i = 0; i < rows->count; i++) {
		struct json_object *obj = json_add_object(array, NULL);
		const struct row *row = &rows->row[i];

		json_add_text(obj, address_key, row->address);
		json_add_text(obj, "via", *row->via ? row->via : NULL);
		json_add_text(obj, "lladdr", *row->lladdr ? row->lladdr : NULL);
		json_add_text(obj, "dev", *row->dev ? row->dev : NULL);
		json_add_text(obj, "role", row->role);
		if (row->holding_time)
			json_add_uint(obj, "holding_time", row->holding_time);
		if (row->area)
			json_add_bool(obj, "area", true);
		if (row->discard)
			json_add_bool(obj, "discard", true);
		if (row->learned) {
			json_add_bool(obj, "learned", true);
			json_add_uint(obj, "owner", row->owner);
		}
	}
}

static void print_json(const struct clnp *clnp)
{
	struct json_object *root = output_object(), *group;

	json_add_bool(root, "loaded", clnp->loaded);
	json_add_uint(root, "links", clnp->links);
	json_add_bool(root, "forwarding", clnp->forwarding);
	group = json_add_object(root, "selectors");
	json_add_uint(group, "request", clnp->request_selector);
	json_add_uint(group, "reply", clnp->reply_selector);
	add_rows(root, "nets", "net", &clnp->nets);
	add_rows(root, "routes", "prefix", &clnp->routes);
	add_rows(root, "neighbors", "net", &clnp->neighbors);
	group = json_add_object(root, "counters");
	for (size_t i = 0; i < STATS; i++)
		json_add_uint(group, stat_names[i], clnp->counters[i]);
	json_print(stdout, root);
}

int cmd_clnp_show(struct ctl *ctl, struct words *w)
{
	struct clnp clnp = {
		.request_selector = XECHO_DEFAULT_REQUEST_SELECTOR,
		.reply_selector = XECHO_DEFAULT_REPLY_SELECTOR,
	};
	struct state state = {};

	end_of_command(w);
	kernel_open(&ctl->nl, 1U << XECHO_PROTO_CLNP);
	state_read_lines(&ctl->nl, &state);
	for (size_t i = 0; i < state.line_count; i++)
		take_line(&clnp, &state.lines[i].line);
	state_free(&state);
	read_module(&clnp);
	if (ctl->json)
		print_json(&clnp);
	else
		print_text(&clnp);
	free(clnp.nets.row);
	free(clnp.routes.row);
	free(clnp.neighbors.row);
	return 0;
}
