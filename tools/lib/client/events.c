// SPDX-License-Identifier: GPL-2.0
/* What is shown while a run goes on: replies, timeouts and changes of state. */
#include <inttypes.h>
#include <json-c/json.h>
#include "lib/client/private.h"
#include "lib/escape.h"

bool client_shows_replies(const struct client *c)
{
	const struct client_options *o = &c->opt;

	if (o->quiet || o->prometheus || o->nagios)
		return false;
	if (o->verbose)
		return true;
	return !o->watch && !o->survey &&
	       (o->json || o->roster || (!o->flood && !run_of(c)->table));
}

static struct json_object *probe_event(struct run *r, const char *name,
				       const struct probe *probe,
				       const struct reply *reply)
{
	struct json_object *event = output_event(r, name, probe->target);

	json_add_text(event, "channel", r->c.def->channels[reply->channel]);
	json_add_uint(event, "seq", probe->seq);
	json_add_text(event, "message", reply->text);
	return event;
}

static void begin_probe_line(struct run *r, const struct probe *probe)
{
	output_begin_line(r, true);
	if (r->table) {
		escape_print(stdout, probe->target->name);
		fputs(": ", stdout);
	}
}

static void reply_json(struct run *r, const struct probe *probe,
		       const struct reply *reply, int64_t rtt, bool duplicate)
{
	struct json_object *event =
		probe_event(r, reply->failed ? "error" : "reply", probe, reply);

	json_add_text(event, "from", reply->from);
	json_add_text(event, "result", result_name(reply->result));
	json_add_text(event, "status", reply->status);
	if (reply->result != RESULT_LOCAL)
		json_add_ms(event, "rtt_ms", rtt);
	if (reply->bytes)
		json_add_uint(event, "bytes", reply->bytes);
	json_add_bool(event, "duplicate", duplicate);
	json_add_bool(event, "late", probe->expired);
	output_json(r, event, reply->detail);
}

static void reply_text(struct run *r, const struct probe *probe,
		       const struct reply *reply, int64_t rtt, bool duplicate)
{
	begin_probe_line(r, probe);
	fputs(reply->failed			 ? "error" :
	      r->c.def->channels[reply->channel] ?:
						   "reply",
	      stdout);
	if (reply->from) {
		fputs(" from ", stdout);
		escape_print(stdout, reply->from);
	}
	fputs(": ", stdout);
	if (reply->text) {
		output_coloured(r, reply->result, reply->text);
		putchar(' ');
	}
	printf("seq=%" PRIu64, probe->seq);
	if (reply->bytes && r->c.opt.verbose)
		printf(" bytes=%zu", reply->bytes);
	if (reply->result != RESULT_LOCAL)
		printf(" time=%.3f ms", (double)rtt / MSEC);
	if (duplicate || probe->expired)
		fputs(duplicate ? " (duplicate)" : " (late)", stdout);
	output_end_line(r);
}

void show_reply(struct run *r, const struct probe *probe,
		const struct reply *reply, int64_t rtt, bool duplicate)
{
	bool shown = client_shows_replies(&r->c);

	if (shown && r->c.opt.json) {
		reply_json(r, probe, reply, rtt, duplicate);
		return;
	}
	if (shown)
		reply_text(r, probe, reply, rtt, duplicate);
	json_object_put(reply->detail);
}

void show_timeout(struct run *r, const struct probe *probe,
		  const struct reply *reply)
{
	const char *channel = r->c.def->channels[reply->channel];
	bool shown = client_shows_replies(&r->c);

	if (shown && r->c.opt.json) {
		output_json(r, probe_event(r, "timeout", probe, reply),
			    reply->detail);
		return;
	}
	json_object_put(reply->detail);
	if (!shown)
		return;
	begin_probe_line(r, probe);
	if (channel)
		printf("%s: ", channel);
	output_coloured(r, RESULT_SILENT, reply->text ?: NO_ANSWER);
	printf(" seq=%" PRIu64, probe->seq);
	output_end_line(r);
}

void show_change(struct run *r, const struct target *t, uint64_t seq,
		 const char *previous)
{
	if (r->c.opt.quiet || r->c.opt.prometheus || r->c.opt.live)
		return;
	if (r->c.opt.json) {
		struct json_object *event = output_event(r, "change", t);

		json_add_uint(event, "seq", seq);
		json_add_text(event, "result", result_name(t->result));
		json_add_text(event, "status", t->status);
		json_add_text(event, "previous", previous);
		output_json(r, event, NULL);
		return;
	}
	output_begin_line(r, true);
	escape_print(stdout, t->name);
	fputs(": ", stdout);
	output_coloured(r, t->result, t->status);
	if (previous)
		printf(" (was: %s)", previous);
	output_end_line(r);
}
