// SPDX-License-Identifier: GPL-2.0
/* What a question and its reply mean, in words, in JSON and in metrics. */
#include <string.h>
#include "eping/eping.h"
#include "lib/prom.h"

#define TEXT_SIZE (WIRE_NAME_MAX + 128)

const char *const query_kinds[] = {
	[QUERY_NAME] = "name",
	[QUERY_INDEX] = "index",
	[QUERY_ADDRESS] = "address",
	[QUERY_NEIGHBOR] = "neighbor",
};

struct meaning {
	enum result result;
	const char *status;
};

static const struct meaning codes[] = {
	[CODE_MALFORMED] = { RESULT_ERROR, "malformed query" },
	[CODE_NO_INTERFACE] = { RESULT_ERROR, "no such interface" },
	[CODE_NO_ENTRY] = { RESULT_ERROR, "no such table entry" },
	[CODE_MULTIPLE] = { RESULT_ERROR, "multiple interfaces match" },
};

static const struct meaning states[8] = {
	{ RESULT_ERROR, "reserved" }, { RESULT_DOWN, "incomplete" },
	{ RESULT_UP, "reachable" },   { RESULT_UP, "stale" },
	{ RESULT_UP, "delay" },	      { RESULT_UP, "probe" },
	{ RESULT_DOWN, "failed" },    { RESULT_ERROR, "unassigned" },
};

static struct meaning meaning_of(const struct query *q,
				 const struct wire_header *h)
{
	static const char *const up[2][2] = {
		{ "up (no IP)", "up (IPv6)" },
		{ "up (IPv4)", "up (IPv4, IPv6)" },
	};

	if (h->code >= ARRAY_SIZE(codes))
		return (struct meaning){ RESULT_ERROR, "unknown error code" };
	if (h->code != CODE_OK)
		return codes[h->code];
	if (q->kind == QUERY_NEIGHBOR)
		return states[h->state];
	if (!h->active)
		return (struct meaning){ RESULT_DOWN, "down" };
	return (struct meaning){ RESULT_UP, up[h->ipv4][h->ipv6] };
}

/* The query points into @addr. */
struct query query_of_address(const union ip_addr *addr)
{
	size_t len;
	const uint8_t *bytes = ip_bytes(addr, &len);

	return (struct query){ QUERY_ADDRESS, len == 4 ? AFI_IPV4 : AFI_IPV6,
			       len, bytes };
}

void describe_question(const struct target *target, struct json_object *detail)
{
	const struct question *q = target->data;

	if (!q->proxy->unresolved)
		json_add_text(detail, "proxy", q->proxy->text);
	json_add_text(detail, "query", query_kinds[q->query.kind]);
	json_add_text(detail, "value", q->shown);
}

/* Takes the first label off @rest; false if there is none. */
static bool next_label(struct label_set *rest, const char **name,
		       const char **value)
{
	if (!rest->size)
		return false;
	*name = rest->data;
	*value = strchr(*name, '\0') + 1;
	rest->data = strchr(*value, '\0') + 1;
	rest->size -= rest->data - *name;
	return true;
}

void describe_statistics(const struct target *target,
			 struct json_object *detail)
{
	static const char *const outcomes[] = {
		[PING_ANSWERED] = "answered",
		[PING_SILENT] = "silent",
		[PING_FAILED] = "error",
	};
	const struct question *q = target->data;
	struct label_set rest = q->labels;
	struct json_object *labels;
	const char *name, *value;

	describe_question(target, detail);
	json_add_text(detail, "ping", outcomes[q->proxy->ping]);
	labels = rest.size ? json_add_object(detail, "labels") : NULL;
	while (next_label(&rest, &name, &value))
		json_add_text(labels, name, value);
}

void describe_labels(const struct target *target, FILE *out)
{
	const struct question *q = target->data;
	struct label_set rest = q->labels;
	const char *name, *value;

	prom_label(out, "proxy", q->proxy->host);
	prom_label(out, "query", query_kinds[q->query.kind]);
	prom_label(out, "interface", q->shown);
	while (next_label(&rest, &name, &value))
		prom_label(out, name, value);
}

/*
 * Returns a gauge's value for the IPv4 or IPv6 bit of the last answer. It is
 * -1, unknown, for a neighbor and unless the target is now up or down, because
 * an old answer says nothing once the proxy has gone silent.
 */
static int current_bit(const struct target *target, bool bit)
{
	const struct question *q = target->data;

	if (q->query.kind == QUERY_NEIGHBOR ||
	    (target->result != RESULT_UP && target->result != RESULT_DOWN))
		return -1;
	return q->last.active && bit;
}

int describe_ipv4(const struct target *target)
{
	const struct question *q = target->data;

	return current_bit(target, q->last.ipv4);
}

int describe_ipv6(const struct target *target)
{
	const struct question *q = target->data;

	return current_bit(target, q->last.ipv6);
}

static void reply_json(struct json_object *detail, const struct query *q,
		       const struct wire_header *h, enum wire_echo echo)
{
	static const char *const echoes[] = {
		[ECHO_INTACT] = "intact",
		[ECHO_ABSENT] = "absent",
		[ECHO_ALTERED] = "altered",
	};

	json_add_uint(detail, "code", h->code);
	if (h->code == CODE_OK && q->kind == QUERY_NEIGHBOR) {
		json_add_text(detail, "state", states[h->state].status);
	} else if (h->code == CODE_OK) {
		json_add_bool(detail, "active", h->active);
		json_add_bool(detail, "ipv4", h->ipv4);
		json_add_bool(detail, "ipv6", h->ipv6);
	}
	json_add_text(detail, "echo", echoes[echo]);
}

static void reply_text(char out[TEXT_SIZE], const struct question *q,
		       const struct wire_header *h, enum wire_echo echo)
{
	enum query_kind kind = q->query.kind;
	const char *joint = kind == QUERY_NEIGHBOR ? " is in state" : " is";

	if (kind != QUERY_NAME)
		out += sprintf(out, "%s ", query_kinds[kind]);
	out += sprintf(out, "%s%s %s", q->shown,
		       h->code == CODE_OK ? joint : ":",
		       meaning_of(&q->query, h).status);
	if (h->code >= ARRAY_SIZE(codes))
		out += sprintf(out, " %u", h->code);
	if (echo == ECHO_ALTERED)
		strcpy(out, ", but the echoed data differs");
}

void describe_reply(struct client *c, struct probe *probe,
		    const struct datagram *d, const struct wire_header *h,
		    enum wire_echo echo)
{
	const struct question *q = probe->target->data;
	struct meaning meaning = meaning_of(&q->query, h);
	struct reply reply = {
		.result = meaning.result,
		.status = meaning.status,
		.received = d->received,
		.from = q->proxy->text,
		.bytes = d->len,
	};
	char text[TEXT_SIZE];

	if (client_shows_replies(c)) {
		reply_text(text, q, h, echo);
		reply.text = text;
		reply.detail = client_detail(c);
		describe_question(probe->target, reply.detail);
		reply_json(reply.detail, &q->query, h, echo);
		if (d->ttl >= 0)
			json_add_uint(reply.detail, "ttl", d->ttl);
	}
	probe_reply(c, probe, &reply);
}

void describe_error(struct client *c, struct probe *probe,
		    const struct datagram *d)
{
	char from[ADDR_TEXT_SIZE], text[64];
	struct reply reply = {
		/* An ICMP error is no answer, so the state stays unknown. */
		.result = RESULT_SILENT,	   .failed = true,
		.status = datagram_error_text(d),  .received = d->received,
		.from = format_ip(from, &d->from), .detail = client_detail(c),
	};

	reply.text = reply.status;
	describe_question(probe->target, reply.detail);
	json_add_uint(reply.detail, "icmp_type", d->icmp_type);
	json_add_uint(reply.detail, "icmp_code", d->icmp_code);
	if (d->mtu) {
		snprintf(text, sizeof(text), "%s (MTU %u)", reply.status,
			 d->mtu);
		reply.text = text;
		json_add_uint(reply.detail, "mtu", d->mtu);
	}
	probe_reply(c, probe, &reply);
}
