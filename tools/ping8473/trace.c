// SPDX-License-Identifier: GPL-2.0
/* RFC 1574's traceroute: a few probes with each lifetime, from 1 up. */
#include <stdlib.h>
#include <string.h>
#include "ping8473/ping8473.h"

#define DEFAULT_PROBES 3
#define DEFAULT_HOPS 30
/* Routers commonly send one error report in 10 ms at most. */
#define DEFAULT_INTERVAL (20 * MSEC)

struct outcome {
	bool answered, is_report;
	uint8_t reason;
	/* The lifetime that was left in the request, as the answer quotes it. */
	uint8_t left;
	struct nsap from;
	int64_t round_trip;
};

struct trace {
	size_t per_hop;
	/* The number of probes that have been answered or given up. */
	size_t settled;
	/* UP or ERROR once a hop has shown itself to be the last. */
	enum result result;
	struct outcome outcomes[]; /* by sequence number, from 1 */
};

struct trace *trace_new(struct client *c)
{
	struct client_options *o = &c->opt;
	size_t per_hop = o->count_given ? o->count : DEFAULT_PROBES;
	struct trace *trace;

	if (per_hop > TRACE_PROBES_MAX)
		usage_error("a trace sends at most %d probes to each hop",
			    TRACE_PROBES_MAX);
	if (o->flood)
		usage_error("--trace and --flood do not go together");
	o->count = per_hop * (o->ttl ?: DEFAULT_HOPS);
	o->lockstep = true;
	if (!o->interval_given)
		o->interval = DEFAULT_INTERVAL;
	trace = xcalloc(1, sizeof(*trace) + o->count * sizeof(struct outcome));
	trace->per_hop = per_hop;
	trace->result = RESULT_SILENT;
	return trace;
}

uint8_t trace_lifetime(const struct trace *trace, const struct probe *probe)
{
	return (probe->seq - 1) / trace->per_hop + 1;
}

static bool is_error(const struct outcome *o)
{
	return o->answered && o->is_report && !reason_marks_hop(o->reason);
}

/*
 * Whether every probe of the last hop drew an error, so that going further is
 * pointless. With one probe for each hop, it takes two hops in a row.
 */
static bool hop_only_fails(const struct trace *trace)
{
	size_t tries = trace->per_hop < 2 ? 2 : trace->per_hop;

	for (size_t i = 1; i <= tries; i++)
		if (i > trace->settled ||
		    !is_error(&trace->outcomes[trace->settled - i]))
			return false;
	return true;
}

static void settle(struct ping *p, const struct probe *probe)
{
	struct trace *trace = p->trace;

	if (probe->seq <= trace->settled)
		return;
	trace->settled = probe->seq;
	if (trace->settled % trace->per_hop)
		return;
	if (trace->result == RESULT_SILENT && hop_only_fails(trace))
		trace->result = RESULT_ERROR;
	if (trace->result != RESULT_SILENT)
		client_stop(p->client);
}

void trace_answer(struct ping *p, struct probe *probe, const struct answer *a)
{
	struct trace *trace = p->trace;
	struct outcome *outcome = &trace->outcomes[probe->seq - 1];

	if (outcome->answered)
		return;
	*outcome = (struct outcome){ true,	a->is_report,
				     a->reason, a->request_lifetime,
				     a->from,	a->round_trip };
	if (!a->is_report) {
		/* The target's result already tells if the data was intact. */
		trace->result = probe->target->result;
	} else if (reason_ends_trace(a->reason, &p->request.source_route)) {
		trace->result = RESULT_ERROR;
		client_stop(p->client);
	}
	settle(p, probe);
}

void trace_expired(struct ping *p, struct probe *probe, struct reply *event)
{
	event->detail = client_detail(p->client);
	json_add_uint(event->detail, "hop", trace_lifetime(p->trace, probe));
	settle(p, probe);
}

/* Answers from routers on the way do not make the destination up. */
void trace_finish(struct ping *p)
{
	struct target *target = p->client->targets[0];

	if (target->result == RESULT_LOCAL)
		return;
	target->result = p->trace->result;
	if (target->result == RESULT_SILENT)
		target->status = "not reached";
}

/*
 * A destination may count a PDU's lifetime down as a router does (RFC 994, 6.4),
 * and then replies only to the probes of the hop after its own. Returns whether the
 * last hop but one was the destination already. It was if the destination reported
 * on those probes, or if they met silence and the next arrived with lifetime to spare.
 */
static bool arrived_a_hop_earlier(const struct trace *trace)
{
	const struct outcome *reply = NULL, *earlier;
	bool reported = false;
	size_t last;

	if (trace->settled <= trace->per_hop)
		return false;
	last = (trace->settled - 1) / trace->per_hop * trace->per_hop;
	for (size_t i = last; i < trace->settled; i++)
		if (trace->outcomes[i].answered &&
		    !trace->outcomes[i].is_report)
			reply = &trace->outcomes[i];
	if (!reply)
		return false;
	earlier = &trace->outcomes[last - trace->per_hop];
	for (size_t i = 0; i < trace->per_hop; i++) {
		if (!earlier[i].answered)
			continue;
		if (is_error(&earlier[i]) ||
		    !nsap_same_system(&earlier[i].from, &reply->from))
			return false;
		reported = true;
	}
	return reported || reply->left > 1;
}

static bool same_story(const struct outcome *a, const struct outcome *b)
{
	return a->is_report == b->is_report && a->reason == b->reason &&
	       a->from.len == b->from.len &&
	       !memcmp(a->from.bytes, b->from.bytes, a->from.len);
}

/*
 * Shows one row for the probes from @first on that got the same answer from the
 * same system, or none. Returns how many probes the row covers.
 */
static size_t show_row(struct ping *p, size_t hop, size_t first, size_t end,
		       struct json_object *path)
{
	const struct outcome *outcomes = p->trace->outcomes, *lead = NULL;
	struct json_object *row = json_add_object(path, NULL);
	struct json_object *times = json_add_array(row, "rtt_ms");
	char text[TRACE_PROBES_MAX * 32], *at = text, *system = NULL;
	size_t i;

	for (i = first; i < end; i++) {
		const struct outcome *o = &outcomes[i];

		if (!o->answered) {
			at += sprintf(at, "  *");
			continue;
		}
		if (lead && !same_story(lead, o))
			break;
		lead = o;
		at += sprintf(at, "  %.3f ms", (double)o->round_trip / MSEC);
		json_add_ms(times, NULL, o->round_trip);
	}
	json_add_uint(row, "hop", hop);
	json_add_uint(row, "sent", i - first);
	if (lead)
		system = describe_system(p, &lead->from, row);
	if (lead && lead->is_report)
		json_add_uint(row, "reason", lead->reason);
	if (lead && is_error(lead))
		client_print(p->client, "%3zu  %s%s  %s (reason 0x%02x)", hop,
			     system, text, reason_text(lead->reason),
			     lead->reason);
	else
		client_print(p->client, "%3zu%s%s%s", hop, lead ? "  " : "",
			     system ?: "", text);
	free(system);
	return i - first;
}

void trace_summary(struct ping *p, struct json_object *detail)
{
	struct json_object *path = json_add_array(detail, "path");
	const struct trace *trace = p->trace;
	size_t hops = (trace->settled + trace->per_hop - 1) / trace->per_hop;

	json_add_bool(detail, "reached", trace->result == RESULT_UP);
	if (trace->settled)
		client_print(p->client, "%s", "");
	for (size_t n = 0, hop = 1; n < hops; n++) {
		size_t i = n * trace->per_hop, end = i + trace->per_hop;

		if (n + 2 == hops && arrived_a_hop_earlier(trace))
			continue;
		if (end > trace->settled)
			end = trace->settled;
		while (i < end)
			i += show_row(p, hop, i, end, path);
		hop++;
	}
}
