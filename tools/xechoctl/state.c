// SPDX-License-Identifier: GPL-2.0
#include <linux/genetlink.h>
#include <stdlib.h>
#include <string.h>
#include "xechoctl/state.h"

#define READ_TRIES 5

const char *verdict_name(unsigned int verdict)
{
	static const char *const names[] = {
		[XECHO_VERDICT_ANSWERED] = "answered",
		[XECHO_VERDICT_OFF] = "off",
		[XECHO_VERDICT_NOT_ACCEPTED] = "not-accepted",
		[XECHO_VERDICT_NOT_ALLOWED] = "not-allowed",
		[XECHO_VERDICT_SOURCE_RATE] = "source-rate",
		[XECHO_VERDICT_TOTAL_RATE] = "total-rate",
		[XECHO_VERDICT_TRUNCATED] = "truncated",
		[XECHO_VERDICT_BAD_CHECKSUM] = "bad-checksum",
		[XECHO_VERDICT_NOT_UNICAST] = "not-unicast",
		[XECHO_VERDICT_IPSEC] = "ipsec",
		[XECHO_VERDICT_OTHER_DOMAIN] = "other-domain",
		[XECHO_VERDICT_NO_ROUTE] = "no-route",
		[XECHO_VERDICT_TOO_BIG] = "too-big",
		[XECHO_VERDICT_NO_MEMORY] = "no-memory",
		[XECHO_VERDICT_OUTPUT_DROPPED] = "output-dropped",
		[XECHO_VERDICT_UNKNOWN_ORIGIN] = "unknown-origin",
	};
	static char unknown[24];

	if (verdict < ARRAY_SIZE(names))
		return names[verdict];
	sprintf(unknown, "reason-%u", verdict);
	return unknown;
}

static void read_counter(const struct nlattr *nest, struct protocol_status *p)
{
	const struct nlattr *attrs[XECHO_A_COUNTER_MAX + 1];
	uint64_t verdict;

	netlink_nested(nest, attrs, XECHO_A_COUNTER_MAX);
	verdict = netlink_uint(attrs[XECHO_A_COUNTER_VERDICT]);
	if (verdict >= VERDICTS_MAX)
		return;
	p->requests[verdict] = netlink_uint(attrs[XECHO_A_COUNTER_REQUESTS]);
	p->xdp[verdict] = netlink_uint(attrs[XECHO_A_COUNTER_XDP]);
	if (verdict >= p->verdicts)
		p->verdicts = verdict + 1;
}

static void read_protocol(const struct nlattr *nest, struct status *status)
{
	const struct nlattr *attrs[XECHO_A_PROTOCOL_MAX + 1], *attr;
	struct protocol_status *p;

	netlink_nested(nest, attrs, XECHO_A_PROTOCOL_MAX);
	if (netlink_uint(attrs[XECHO_A_PROTOCOL_ID]) >= PROTOCOLS)
		return;
	p = &status->protocol[netlink_uint(attrs[XECHO_A_PROTOCOL_ID])];
	p->loaded = attrs[XECHO_A_PROTOCOL_LOADED];
	p->wanted = attrs[XECHO_A_PROTOCOL_WANTED];
	mnl_attr_for_each_nested(attr, nest)
		if (mnl_attr_get_type(attr) == XECHO_A_PROTOCOL_COUNTER)
			read_counter(attr, p);
}

static int read_status(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1], *attr;
	struct status *status = ctx;

	netlink_attrs(msg, attrs, XECHO_A_MAX);
	status->generation = netlink_uint(attrs[XECHO_A_GENERATION]);
	status->line_count = netlink_uint(attrs[XECHO_A_COUNT]);
	mnl_attr_for_each(attr, msg, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == XECHO_A_PROTOCOL)
			read_protocol(attr, status);
	return 0;
}

void status_read(struct netlink *nl, struct status *status)
{
	memset(status, 0, sizeof(*status));
	netlink_begin(nl, XECHO_CMD_STATUS_GET);
	kernel_must(nl, netlink_request(nl, read_status, status));
}

static void read_message(const struct nlmsghdr *msg, struct state *state,
			 const struct nlattr **attrs)
{
	netlink_attrs(msg, attrs, XECHO_A_MAX);
	state->mixed |= netlink_uint(attrs[XECHO_A_GENERATION]) !=
			state->status.generation;
}

static int read_line(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1];
	struct state *state = ctx;
	struct counted_line *entry;

	read_message(msg, state, attrs);
	state->lines = xgrow(state->lines, state->line_count, sizeof(*entry));
	entry = &state->lines[state->line_count++];
	kernel_line(attrs[XECHO_A_LINE], &entry->line);
	entry->hits = netlink_uint(attrs[XECHO_A_HITS]);
	return 0;
}

void state_read_lines(struct netlink *nl, struct state *state)
{
	netlink_begin(nl, XECHO_CMD_LINE_GET);
	kernel_must(nl, netlink_dump(nl, read_line, state));
}

static void read_settings(const struct nlattr **attrs,
			  struct settings *settings)
{
	for_each_setting(s) {
		const struct nlattr *attr = attrs[s->link_attribute];
		void *value = setting_value(settings, s);

		if (s->form == SETTING_LABEL)
			snprintf(value, s->size, "%s",
				 netlink_string(attr) ?: "");
		else
			*(uint32_t *)value = netlink_uint(attr);
	}
}

static int read_link(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1], *a[XECHO_A_LINK_MAX + 1];
	struct state *state = ctx;
	struct link *link;

	read_message(msg, state, attrs);
	if (!attrs[XECHO_A_LINK])
		return 0;
	netlink_nested(attrs[XECHO_A_LINK], a, XECHO_A_LINK_MAX);
	state->links = xgrow(state->links, state->link_count, sizeof(*link));
	link = &state->links[state->link_count++];
	*link = (struct link){
		.ifindex = netlink_uint(a[XECHO_A_LINK_IFINDEX]),
		.vrf = netlink_uint(a[XECHO_A_LINK_VRF]),
		.answered = netlink_uint(a[XECHO_A_LINK_ANSWERED]),
		.silent = netlink_uint(a[XECHO_A_LINK_SILENT]),
	};
	snprintf(link->name, sizeof(link->name), "%s",
		 netlink_string(a[XECHO_A_LINK_NAME]) ?: "");
	read_settings(a, &link->settings);
	return 0;
}

static int by_ifindex(const void *a, const void *b)
{
	const struct link *left = a, *right = b;

	return (left->ifindex > right->ifindex) -
	       (left->ifindex < right->ifindex);
}

/*
 * Reads again if the policy changes meanwhile. After READ_TRIES, the status,
 * lines and links may be from different policies, but each is consistent.
 */
void state_read(struct netlink *nl, struct state *state)
{
	int tries = READ_TRIES;

	*state = (struct state){};
	do {
		state_free(state);
		status_read(nl, &state->status);
		state_read_lines(nl, state);
		netlink_begin(nl, XECHO_CMD_LINK_GET);
		kernel_must(nl, netlink_dump(nl, read_link, state));
	} while (state->mixed && --tries);
	if (state->links)
		qsort(state->links, state->link_count, sizeof(*state->links),
		      by_ifindex);
}

void state_free(struct state *state)
{
	free(state->lines);
	free(state->links);
	*state = (struct state){};
}

const char *state_vrf(const struct state *state, const struct link *link)
{
	const struct link key = { .ifindex = link->vrf };
	const struct link *vrf = bsearch(&key, state->links, state->link_count,
					 sizeof(key), by_ifindex);

	return vrf ? vrf->name : NULL;
}
