// SPDX-License-Identifier: GPL-2.0
/* What is shown when a run is over. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include "lib/client/private.h"
#include "lib/escape.h"
#include "lib/screen.h"

/* JSON gets three decimals, which must not round a partial loss to 0 or 100. */
static double loss_for_json(const struct stats *s)
{
	double percent = 100 * stats_loss(s);

	return percent > 0 && percent < 100 ?
		       fmin(fmax(percent, 0.001), 99.999) :
		       percent;
}

static void stats_json(struct json_object *event, const struct stats *s)
{
	json_add_uint(event, "sent", s->sent);
	json_add_uint(event, "received", s->received);
	json_add_uint(event, "duplicates", s->duplicates);
	json_add_uint(event, "errors", s->errors);
	json_add_uint(event, "pending", s->pending);
	json_add_real(event, "loss_percent", loss_for_json(s));
	if (!s->received)
		return;
	json_add_ms(event, "rtt_min_ms", s->min);
	json_add_ms(event, "rtt_avg_ms", s->mean);
	json_add_ms(event, "rtt_max_ms", s->max);
	json_add_ms(event, "rtt_mdev_ms", stats_mdev(s));
}

static void stats_text(struct run *r, const char *channel,
		       const struct stats *s)
{
	const char *colon = channel ? ": " : "";

	printf("%s%s", channel ?: "", colon);
	print_counts(stdout, s);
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
	json_add_text(event, "status", target_status(t));
	stats_json(event, &t->stats[channel]);
	output_json(r, event, detail);
}

/*
 * Whether the client stopped the run before any probe was sent. Statistics that
 * are all zero would then only distract from the reason that it gave.
 */
static bool chose_not_to_probe(const struct run *r)
{
	return !r->sent && (r->abort_reason || r->stopping);
}

static void show_each_target(struct run *r)
{
	if (chose_not_to_probe(r) && !r->c.opt.json)
		return;
	for (size_t i = 0; i < r->c.target_count; i++) {
		struct target *t = r->c.targets[i];

		if (!target_is_shown(r, t))
			continue;
		client_print(&r->c, "%s", "");
		client_print(&r->c, "--- %s ---", t->name);
		for (unsigned int channel = 0; channel < r->channels; channel++)
			show_statistics(r, t, channel);
	}
}

/* A column that the table has only if there are several channels. */
static void show_channel(const struct run *r, const char *name)
{
	if (r->channels > 1)
		printf(" %-9s", name);
}

static void show_row(struct run *r, const struct target *t,
		     unsigned int channel, int width)
{
	const struct stats *s = &t->stats[channel];
	char loss[LOSS_TEXT_SIZE];

	escape_print(stdout, t->name);
	printf("%*s", width - screen_width(t->name), "");
	show_channel(r, r->c.def->channels[channel]);
	printf(" %5" PRIu64 " %5" PRIu64 " ", s->sent, s->received);
	printf("%5s ", format_loss(loss, s));
	if (s->received)
		printf("%9.3f", s->mean / MSEC);
	else
		printf("%9s", "-");
	if (channel == last_channel(r)) {
		fputs("  ", stdout);
		output_coloured(r, t->result, target_status(t));
	}
	output_end_line(r);
}

static void show_table(struct run *r, const struct totals *sum)
{
	int width = strlen("TARGET");

	for (size_t i = 0; i < r->c.target_count; i++) {
		const struct target *t = r->c.targets[i];
		int columns = target_is_shown(r, t) ? screen_width(t->name) : 0;

		width = columns > width ? columns : width;
	}
	if (r->c.opt.watch || r->c.opt.verbose || client_shows_replies(&r->c))
		output_end_line(r);
	printf("%-*s", width, "TARGET");
	show_channel(r, "CHANNEL");
	client_print(&r->c, " %5s %5s %5s %9s  %s", "SENT", "RECV", "LOSS",
		     "AVG(ms)", "STATE");
	for (size_t i = 0; i < r->c.target_count; i++)
		for (unsigned int j = 0; j < r->channels; j++)
			if (target_is_shown(r, r->c.targets[i]))
				show_row(r, r->c.targets[i], j, width);
	output_end_line(r);
	print_tally(stdout, sum);
	output_end_line(r);
	if (sum->targets && r->channels == 1)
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

/*
 * A table and -q show no line for a failed send, so this gives the cause for
 * the first target that could not be probed.
 */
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
	json_add_int(event, "exit_code", exit_code(r, sum->result));
	json_add_text(event, "message", r->abort_reason);
	json_add_uint(event, "targets", sum->targets);
	stats_json(event, &sum->stats);
	json_add_ms(event, "elapsed_ms", r->ended - r->started);
	output_json(r, event, detail);
}

/*
 * Outside a table, the text statistics do not show a target's status. If a
 * watch's state or a threshold decides the exit code, this line explains it.
 */
static void show_verdict(struct run *r)
{
	for (size_t i = 0; i < r->c.target_count; i++) {
		const struct target *t = r->c.targets[i];

		if (r->c.opt.watch || (t->result == RESULT_DOWN &&
				       target_exceeds(r, t, &r->c.opt.max)))
			client_print(&r->c, "state: %s", target_status(t));
	}
}

int show_summary(struct run *r)
{
	struct client *c = &r->c;
	struct json_object *detail = client_detail(c);
	struct totals sum;
	int code;

	output_make_room(r);
	if (c->def->finish)
		c->def->finish(c);
	watch_restore(r);
	sum = totals_final(r);
	code = exit_code(r, sum.result);
	if (c->opt.nagios) {
		code = show_nagios(r, &sum);
	} else if (c->opt.prometheus) {
		show_metrics(r);
	} else if (r->table && !c->opt.json) {
		if (!c->opt.roster || !chose_not_to_probe(r))
			show_table(r, &sum);
	} else {
		show_each_target(r);
		show_verdict(r);
	}
	explain_unsent(c);
	if (c->def->summary)
		c->def->summary(c, detail);
	if (c->opt.json)
		summary_json(r, &sum, detail);
	return code;
}
