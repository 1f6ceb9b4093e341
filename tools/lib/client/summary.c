// SPDX-License-Identifier: GPL-2.0
/* What is shown when a run is over, and the result of the whole. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include "lib/client/private.h"
#include "lib/escape.h"

#define RESULTS (RESULT_ERROR + 1)
#define NAME_SIZE 1024

struct totals {
	struct stats stats;
	size_t by_result[RESULTS];
	enum result result;
};

static const char *status_of(const struct target *t)
{
	return t->status ?: t->stats[0].sent ? NO_ANSWER : "not probed";
}

static struct totals add_up(struct run *r)
{
	static const enum result worst_last[] = { RESULT_UP, RESULT_DOWN,
						  RESULT_ERROR, RESULT_SILENT,
						  RESULT_LOCAL };
	struct totals sum = { .result = RESULT_SILENT };

	for (size_t i = 0; i < r->c.target_count; i++) {
		struct target *t = r->c.targets[i];

		if (r->abort_reason && !t->decided_sent)
			t->result = r->abort_result;
		stats_merge(&sum.stats, &t->stats[0]);
		sum.by_result[t->result]++;
	}
	for (size_t i = 0; i < RESULTS; i++)
		if (sum.by_result[worst_last[i]])
			sum.result = worst_last[i];
	if (r->abort_reason)
		sum.result = r->abort_result;
	return sum;
}

static void stats_json(struct json_object *event, const struct stats *s)
{
	json_add_uint(event, "sent", s->sent);
	json_add_uint(event, "received", s->received);
	json_add_uint(event, "duplicates", s->duplicates);
	json_add_uint(event, "errors", s->errors);
	json_add_real(event, "loss_percent", 100 * stats_loss(s));
	if (!s->received)
		return;
	json_add_ms(event, "rtt_min_ms", s->min);
	json_add_ms(event, "rtt_avg_ms", s->mean);
	json_add_ms(event, "rtt_max_ms", s->max);
	json_add_ms(event, "rtt_mdev_ms", stats_mdev(s));
}

static void print_count(uint64_t count, const char *noun)
{
	if (count)
		printf(", %" PRIu64 " %s%s", count, noun,
		       count == 1 ? "" : "s");
}

static void stats_text(struct run *r, const char *channel,
		       const struct stats *s)
{
	const char *colon = channel ? ": " : "";

	printf("%s%s%" PRIu64 " sent, %" PRIu64 " received, %g%% loss",
	       channel ?: "", colon, s->sent, s->received, 100 * stats_loss(s));
	print_count(s->duplicates, "duplicate");
	print_count(s->errors, "error");
	output_end_line(r);
	if (s->received)
		client_print(
			&r->c,
			"%s%srtt min/avg/max/mdev = %.3f/%.3f/%.3f/%.3f ms",
			channel ?: "", colon, (double)s->min / MSEC,
			s->mean / MSEC, (double)s->max / MSEC,
			(double)stats_mdev(s) / MSEC);
}

static void show_statistics(struct run *r, struct target *t,
			    unsigned int channel)
{
	const struct client_def *def = r->c.def;
	struct json_object *detail = client_detail(&r->c), *event;

	if (!detail)
		stats_text(r, def->channels[channel], &t->stats[channel]);
	if (def->statistics)
		def->statistics(&r->c, t, channel, detail);
	if (!detail)
		return;
	event = output_event(r, "statistics", t);
	json_add_text(event, "channel", def->channels[channel]);
	json_add_text(event, "result", result_name(t->result));
	json_add_text(event, "status", status_of(t));
	stats_json(event, &t->stats[channel]);
	output_json(r, event, detail);
}

static void show_each_target(struct run *r)
{
	/* If the client chose not to probe, zeros would only hide its reason. */
	if (!r->sent && (r->abort_reason || r->stopping) && !r->c.opt.json)
		return;
	for (size_t i = 0; i < r->c.target_count; i++) {
		struct target *t = r->c.targets[i];

		client_print(&r->c, "%s", "");
		client_print(&r->c, "--- %s ---", t->name);
		for (unsigned int channel = 0; channel < r->channels; channel++)
			show_statistics(r, t, channel);
	}
}

/* Characters rather than bytes, which is right for all but wide scripts. */
static int columns_of(const char *text)
{
	char safe[NAME_SIZE];
	int columns = 0;

	for (char *p = escape_text(safe, sizeof(safe), text, strlen(text)); *p;
	     p++)
		columns += (*p & 0xc0) != 0x80;
	return columns;
}

static void show_row(struct run *r, const struct target *t, int width)
{
	const struct stats *s = &t->stats[0];

	escape_print(stdout, t->name);
	printf("%*s %5" PRIu64 " %5" PRIu64 " ", width - columns_of(t->name),
	       "", s->sent, s->received);
	if (s->sent)
		printf("%4.0f%% ", 100 * stats_loss(s));
	else
		printf("%5s ", "-");
	if (s->received)
		printf("%9.3f  ", s->mean / MSEC);
	else
		printf("%9s  ", "-");
	output_coloured(r, t->result, status_of(t));
	output_end_line(r);
}

static void show_table(struct run *r, const struct totals *sum)
{
	static const char *const words[RESULTS] = {
		[RESULT_UP] = "up",
		[RESULT_SILENT] = "silent",
		[RESULT_LOCAL] = "not sent",
		[RESULT_DOWN] = "down",
		[RESULT_ERROR] = "with an error",
	};
	const char *joint = ":";
	int width = strlen("TARGET");

	for (size_t i = 0; i < r->c.target_count; i++) {
		int columns = columns_of(r->c.targets[i]->name);

		width = columns > width ? columns : width;
	}
	if (r->c.opt.watch || r->c.opt.verbose)
		output_end_line(r);
	client_print(&r->c, "%-*s %5s %5s %5s %9s  %s", width, "TARGET", "SENT",
		     "RECV", "LOSS", "AVG(ms)", "STATE");
	for (size_t i = 0; i < r->c.target_count; i++)
		show_row(r, r->c.targets[i], width);
	printf("\n%zu targets", r->c.target_count);
	for (size_t i = 0; i < RESULTS; i++) {
		if (sum->by_result[i]) {
			printf("%s %zu %s", joint, sum->by_result[i], words[i]);
			joint = ",";
		}
	}
	output_end_line(r);
	stats_text(r, NULL, &sum->stats);
}

static const char *send_advice(int error)
{
	switch (error) {
	case ENETUNREACH:
	case EHOSTUNREACH:
		return "; add a route, or name the link or VRF with -I";
	case EMSGSIZE:
		return "; choose a smaller -s";
	case EPERM:
		return "; look at this host's firewall";
	default:
		return "";
	}
}

/* The table and -q show no error lines, so the cause would stay unsaid. */
static void explain_unsent(struct client *c)
{
	for (size_t i = 0; i < c->target_count; i++) {
		const struct target *t = c->targets[i];

		if (t->result == RESULT_LOCAL && t->send_errno) {
			client_hint(c, "cannot send to %s: %s%s", t->name,
				    strerror(t->send_errno),
				    send_advice(t->send_errno));
			return;
		}
	}
}

static void summary_json(struct run *r, const struct totals *sum,
			 struct json_object *detail)
{
	struct json_object *event = output_event(r, "summary", NULL);

	json_add_text(event, "result", result_name(sum->result));
	json_add_int(event, "exit_code", sum->result);
	json_add_text(event, "message", r->abort_reason);
	json_add_uint(event, "targets", r->c.target_count);
	stats_json(event, &sum->stats);
	json_add_ms(event, "elapsed_ms", r->ended - r->started);
	output_json(r, event, detail);
}

enum result show_summary(struct run *r)
{
	struct client *c = &r->c;
	struct json_object *detail = client_detail(c);
	struct totals sum;

	progress_clear(r);
	if (c->def->finish)
		c->def->finish(c);
	sum = add_up(r);
	if (c->opt.prometheus)
		show_metrics(r);
	else if (r->table && !c->opt.json)
		show_table(r, &sum);
	else
		show_each_target(r);
	explain_unsent(c);
	if (c->def->summary)
		c->def->summary(c, detail);
	if (c->opt.json)
		summary_json(r, &sum, detail);
	return sum.result;
}
