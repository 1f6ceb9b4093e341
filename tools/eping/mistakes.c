// SPDX-License-Identifier: GPL-2.0
/* Hints for failures that are caused by how the user wrote the query. */
#include <net/if.h>
#include "eping/eping.h"

static bool was_told(const struct question *q, enum wire_code code)
{
	return q->last_seq && q->last.code == code;
}

/* What Linux's own responder cannot parse, though RFC 8335 allows it. */
static const char *beyond_linux(const struct query *query)
{
	if (query->kind == QUERY_NAME && query->len >= IF_NAMESIZE)
		return "a name of more than 15 bytes";
	if (query->kind == QUERY_ADDRESS && query->len &&
	    query->afi != AFI_IPV4 && query->afi != AFI_IPV6)
		return query->afi == AFI_NSAP ? "an NSAP" : "a MAC address";
	return NULL;
}

static void explain_malformed(struct client *c)
{
	for (size_t i = 0; i < c->target_count; i++) {
		const struct question *q = c->targets[i]->data;
		const char *what = beyond_linux(&q->query);

		if (what && was_told(q, CODE_MALFORMED)) {
			client_hint(
				c,
				"Linux's own responder calls %s malformed; if %s uses it, ask by index or IP address, or use xecho there",
				what, q->proxy->text);
			return;
		}
	}
}

/*
 * fping takes "A B C" for three hosts, but eping takes it for a proxy and two
 * of its interfaces. Say so if the user seems to have meant hosts.
 */
static void explain_several_hosts(struct client *c)
{
	const struct question *unknown = NULL;

	if (c->args.count < 3 || c->target_count != (size_t)c->args.count - 1)
		return;
	for (size_t i = c->target_count; i--;) {
		const struct question *q = c->targets[i]->data;

		if (!q->like_a_host)
			return;
		if (q->target->result != RESULT_UP &&
		    q->target->result != RESULT_DOWN)
			unknown = q;
	}
	if (unknown)
		client_hint(
			c,
			"only %s was asked, and %s was taken for one of its interfaces; to probe several hosts, give a --file with one on each line, or a prefix",
			unknown->proxy->host, unknown->shown);
}

void explain_mistakes(struct client *c)
{
	explain_malformed(c);
	explain_several_hosts(c);
}
