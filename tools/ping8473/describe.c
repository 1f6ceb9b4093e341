// SPDX-License-Identifier: GPL-2.0
/* Judging an answer, and putting it in words and JSON. */
#include <stdlib.h>
#include <string.h>
#include "ping8473/ping8473.h"

#define TEXT_SIZE 160

char *describe_system(const struct ping *p, const struct nsap *nsap,
		      struct json_object *detail)
{
	const char *name = resolve_name(p, nsap);
	char text[ADDR_TEXT_SIZE];

	format_nsap(text, nsap->bytes, nsap->len);
	json_add_text(detail, "nsap", text);
	json_add_text(detail, "name", name);
	return name ? xasprintf("%s (%s)", text, name) : xasprintf("%s", text);
}

static void route_json(struct json_object *detail, const char *key,
		       const struct route *route)
{
	struct json_object *obj, *routers;
	char text[ADDR_TEXT_SIZE];

	if (!detail || !route->present)
		return;
	obj = json_add_object(detail, key);
	routers = json_add_array(obj, "routers");
	for (size_t i = 0; i < route->count; i++)
		json_add_text(routers, NULL,
			      format_nsap(text, route->routers[i].bytes,
					  route->routers[i].len));
	json_add_bool(obj, "full", route->full);
}

static void route_lines(const struct ping *p, FILE *out, const char *label,
			const struct route *route)
{
	if (!route->present || !route->count)
		fprintf(out, "  %-6s%s\n", label,
			route->present ? "no routers" : "not recorded");
	for (size_t i = 0; i < route->count; i++) {
		char *router = describe_system(p, &route->routers[i], NULL);

		fprintf(out, "  %-6s%s\n", i ? "" : label, router);
		free(router);
	}
	if (route->full)
		fprintf(out, "  %-6s%s\n", "", "and more that did not fit");
}

/* Shows the recorded routes if they have changed, or always with -v. */
static void show_routes(struct ping *p, const struct answer *a)
{
	char *text = NULL, *line, *end;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		die("out of memory");
	route_lines(p, out, "out:", &a->out);
	if (!a->is_report)
		route_lines(p, out, "back:", &a->back);
	if (fclose(out))
		die("out of memory");
	if (p->client->opt.verbose || strcmp(text, p->shown_routes ?: ""))
		for (line = text; (end = strchr(line, '\n')); line = end + 1)
			client_print(p->client, "%.*s", (int)(end - line),
				     line);
	free(p->shown_routes);
	p->shown_routes = text;
}

static void judge_report(const struct ping *p, const struct answer *a,
			 struct reply *reply, char *text, size_t size)
{
	const char *words = reason_text(a->reason);

	/* A trace expects "lifetime expired", so there it is no failure. */
	reply->failed = !(p->trace && reason_marks_hop(a->reason));
	reply->result = reply->failed ? RESULT_ERROR : RESULT_UP;
	reply->status = words;
	json_add_uint(reply->detail, "reason", a->reason);
	if (a->pointer)
		json_add_uint(reply->detail, "pointer", a->pointer);
	if (!reply->failed)
		snprintf(text, size, "%s", words);
	else if (a->pointer)
		snprintf(text, size, "%s (reason 0x%02x, at octet %u)", words,
			 a->reason, a->pointer);
	else
		snprintf(text, size, "%s (reason 0x%02x)", words, a->reason);
}

static void judge_reply(const struct request *r, const struct sent *sent,
			const struct answer *a, struct reply *reply, char *text,
			size_t size)
{
	size_t common = a->size < r->size ? a->size : r->size, at = 0;
	int hops = sent->lifetime - a->request_lifetime;

	json_add_int(reply->detail, "hops", hops);
	while (at < common && a->data[at] == r->data[at])
		at++;
	if (at == r->size && at == a->size) {
		reply->result = RESULT_UP;
		snprintf(text, size, "%zu bytes echoed, %d hop%s", a->size,
			 hops, hops == 1 ? "" : "s");
		return;
	}
	reply->failed = true;
	reply->result = RESULT_ERROR;
	reply->status = "wrong data";
	json_add_uint(reply->detail, "wrong_at", at);
	if (at < common)
		snprintf(text, size,
			 "wrong data at offset %zu: 0x%02x for 0x%02x", at,
			 a->data[at], r->data[at]);
	else
		snprintf(text, size, "wrong data: %zu bytes for %zu", a->size,
			 r->size);
}

void describe_answer(struct ping *p, struct probe *probe,
		     const struct answer *a)
{
	const struct sent *sent = probe->data;
	struct client *c = p->client;
	char text[TEXT_SIZE], *from = NULL;
	bool shown = client_shows_replies(c);
	struct reply reply = {
		.received = probe->sent + a->round_trip,
		.text = text,
		.bytes = a->length,
		.detail = client_detail(c),
	};
	int used = 0;

	if (shown)
		reply.from = from = describe_system(p, &a->from, reply.detail);
	if (p->trace) {
		used = sprintf(text, "hop %u, ", sent->lifetime);
		json_add_uint(reply.detail, "hop", sent->lifetime);
	}
	if (a->is_report)
		judge_report(p, a, &reply, text + used, sizeof(text) - used);
	else
		judge_reply(&p->request, sent, a, &reply, text + used,
			    sizeof(text) - used);
	json_add_uint(reply.detail, "lifetime", a->lifetime);
	route_json(reply.detail, "route_out", &a->out);
	route_json(reply.detail, "route_back", &a->back);
	probe_reply(c, probe, &reply);
	if (shown && p->request.record_route)
		show_routes(p, a);
	free(from);
}
