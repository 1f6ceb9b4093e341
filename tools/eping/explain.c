// SPDX-License-Identifier: GPL-2.0
/* A responder never says why it is silent, so say what is known or likely. */
#include "eping/eping.h"

/*
 * A summary gives at most this many explanations. Other silent targets appear
 * only in the table.
 */
#define EXPLANATIONS_MAX 3

#define EVERY_KIND 0xff

static void list_causes(struct client *c, const struct question *q,
			const char *source)
{
	client_hint(
		c,
		"- PROBE is off there, as it is by default (\"xechoctl probe on\", or for Linux's own responder \"sysctl net.ipv4.icmp_echo_enable_probe=1\")");
	client_hint(c,
		    "- its policy refuses us (\"xechoctl allow %s from %s\")",
		    query_kinds[q->query.kind], source);
	client_hint(c,
		    "- a firewall drops %s, as \"ct state invalid drop\" does",
		    q->proxy->addr.sa.sa_family == AF_INET ?
			    "ICMP types 42 and 43" :
			    "ICMPv6 types 160 and 161");
}

static void explain_absence(struct client *c, struct proxy *proxy)
{
	proxy->explained = EVERY_KIND;
	if (proxy->ping == PING_FAILED)
		client_hint(
			c,
			"%s does not answer ping either (%s): it is down, or the way to it is",
			proxy->text, proxy->ping_error);
	else
		client_hint(
			c,
			"%s does not answer ping either: it is down, the way to it is, or all ICMP is filtered",
			proxy->text);
}

static void explain_partial(struct client *c, const struct question *q,
			    const char *source)
{
	const char *kind = query_kinds[q->query.kind];
	const struct proxy *proxy = q->proxy;

	if (proxy->ping == PING_ANSWERED)
		client_hint(
			c,
			"%s answers ping, but left our last probes unanswered: they were lost or rate limited, or PROBE or its policy has changed",
			proxy->text);
	else if (!(proxy->answered & 1 << q->query.kind))
		client_hint(
			c,
			"%s answered, but no %s queries: its policy may lack \"allow %s from %s\"%s",
			proxy->text, kind, kind, source,
			q->query.kind == QUERY_NEIGHBOR ?
				", and Linux's own responder ignores them" :
				"");
	else if (!q->last_seq)
		client_hint(
			c,
			"%s answered only some %s queries: usually its rate limit; try a lower --rate",
			proxy->text, kind);
}

/* @listed tells whether the usual causes have been listed already. */
static void explain(struct client *c, const struct question *q, bool *listed)
{
	char text[ADDR_TEXT_SIZE] = "SOURCE";
	struct proxy *proxy = q->proxy;
	union ip_addr source;

	proxy->explained |= 1 << q->query.kind;
	if (find_source(c, &proxy->addr, &source)) {
		if (explain_local(c, q, &source))
			return;
		format_ip(text, &source);
	}
	if (proxy->ping == PING_SILENT || proxy->ping == PING_FAILED) {
		explain_absence(c, proxy);
	} else if (proxy->answered) {
		explain_partial(c, q, text);
	} else if (proxy->ping == PING_ANSWERED) {
		client_hint(c, "%s answers ping, but not PROBE%s", proxy->text,
			    *listed ? "" : ". The usual causes are:");
		if (!*listed)
			list_causes(c, q, text);
		*listed = true;
	} else {
		proxy->explained = EVERY_KIND;
		client_hint(
			c,
			"no answer from %s; if it answers ping, then PROBE is off or refused there",
			proxy->text);
	}
}

static bool needs_explaining(const struct question *q)
{
	const struct target *t = q->target;

	return t->result == RESULT_SILENT && !target_is_undecided(t) &&
	       !(q->proxy->explained & 1 << q->query.kind);
}

void explain_proxy(struct proxy *proxy)
{
	bool listed = false;

	for (const struct question *q = proxy->questions; q; q = q->next)
		if (needs_explaining(q))
			explain(proxy->eping->client, q, &listed);
}

void explain_silence(struct client *c)
{
	int left = EXPLANATIONS_MAX;
	bool listed = false;

	for (size_t i = 0; i < c->target_count && left; i++) {
		const struct target *t = c->targets[i];

		/* If the target got errors, they already tell the cause. */
		if (t->stats[0].errors || !needs_explaining(t->data))
			continue;
		explain(c, t->data, &listed);
		left--;
	}
}
