// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <math.h>
#include "lib/prom.h"
#include "multicast/client/cause.h"
#include "multicast/client/membership.h"
#include "multicast/client/outage.h"
#include "multicast/client/report.h"

static void set_result(struct target *t, enum result result, const char *status)
{
	t->result = result;
	t->status = status;
}

static void judge(const struct remote *r)
{
	if (outage_is_certain(r))
		set_result(r->target, RESULT_DOWN, "multicast stopped");
	else if (r->figures.first_multicast)
		set_result(r->target, RESULT_UP, "multicast arrives");
	else if (only_unicast(r))
		set_result(r->target, RESULT_DOWN, "unicast only");
	else if (r->m->mesh && r->greeting.refusal)
		set_result(r->target, RESULT_ERROR, "refused");
	else if (r->m->mesh && !r->figures.joined)
		set_result(r->target, RESULT_SILENT, "no answer");
}

/*
 * A watch may never reach its summary, so it gives the hint on the server's
 * rate at once.
 */
void report_changed(struct client *c UNUSED, struct target *target)
{
	struct remote *r = target->data;

	if (r->figures.rate_shown || !r->figures.unanswered)
		return;
	r->figures.rate_shown = true;
	cause_explain_rate(r);
}

void report_finish(struct client *c)
{
	struct mping *m = c->data;

	m->over = true;
	for (size_t i = 0; i < c->target_count; i++) {
		membership_recall_scouts(remote_at(m, i));
		judge(remote_at(m, i));
	}
}

static double loss_since_first(const struct remote *r)
{
	struct stats s = r->target->stats[MULTICAST];
	uint64_t before = r->figures.first_multicast - 1;

	s.sent -= before < s.sent ? before : s.sent;
	return stats_loss(&s);
}

static void report_tree(const struct remote *r, struct json_object *detail)
{
	const struct figures *fig = &r->figures;
	double loss = 100 * loss_since_first(r);

	client_print(r->m->c,
		     "multicast: tree setup %.3f ms, first reply seq=%" PRIu64
		     ", %g%% loss since",
		     (double)fig->tree_setup / MSEC, fig->first_multicast,
		     loss);
	json_add_ms(detail, "tree_setup_ms", fig->tree_setup);
	json_add_uint(detail, "first_seq", fig->first_multicast);
	json_add_real(detail, "loss_since_first_percent", loss);
}

static void report_comparison(const struct remote *r,
			      struct json_object *detail)
{
	const struct stats *d = &r->figures.delay_difference;

	json_add_text(detail, "likely_cause", cause_word(r));
	if (!d->received)
		return;
	client_print(
		r->m->c,
		"one-way delay, multicast minus unicast: min/avg/max = %+.3f/%+.3f/%+.3f ms",
		(double)d->min / MSEC, d->mean / MSEC, (double)d->max / MSEC);
	json_add_ms(detail, "delay_difference_min_ms", d->min);
	json_add_ms(detail, "delay_difference_avg_ms", d->mean);
	json_add_ms(detail, "delay_difference_max_ms", d->max);
}

void report_statistics(struct client *c, struct target *target,
		       unsigned int leg, struct json_object *detail)
{
	const struct remote *r = target->data;
	int hops = r->figures.hops[leg];

	if (hops != HOPS_UNKNOWN) {
		client_print(c, "%s: %d hop%s", c->def->channels[leg], hops,
			     hops == 1 ? "" : "s");
		json_add_int(detail, "hops", hops);
	}
	if (leg == MULTICAST && r->figures.first_multicast)
		report_tree(r, detail);
	if (leg == MULTICAST && r->m->mesh)
		report_comparison(r, detail);
}

void report_summary(struct client *c, struct json_object *detail)
{
	struct mping *m = c->data;

	if (!m->mesh)
		report_comparison(remote_at(m, 0), detail);
	for (size_t i = 0; i < c->target_count && !(m->mesh && m->aborted); i++)
		cause_explain(remote_at(m, i));
}

/* Each of these is NAN for a remote that lacks it. */
static double tree_setup(const struct remote *r)
{
	return r->figures.first_multicast ?
		       (double)r->figures.tree_setup / SEC :
		       NAN;
}

static double loss_since(const struct remote *r)
{
	return r->figures.first_multicast ? loss_since_first(r) : NAN;
}

static double delay_difference(const struct remote *r)
{
	const struct stats *d = &r->figures.delay_difference;

	return d->received ? d->mean / SEC : NAN;
}

static void gauge(const struct mping *m, FILE *out, const char *name,
		  const char *help, double (*value)(const struct remote *r))
{
	bool begun = false;

	for (size_t i = 0; i < m->c->target_count; i++) {
		const struct remote *r = remote_at(m, i);

		if (isnan(value(r)))
			continue;
		if (!begun)
			prom_header(out, name, "gauge", help);
		begun = true;
		prom_real(out, name, PROM_LABELS("target", r->target->name),
			  value(r));
	}
}

static void report_hops(const struct remote *r, FILE *out)
{
	for (enum leg leg = 0; leg < LEGS; leg++) {
		if (r->figures.hops[leg] != HOPS_UNKNOWN)
			prom_uint(out, "xecho_mping_hops",
				  PROM_LABELS("target", r->target->name,
					      "channel",
					      r->m->c->def->channels[leg]),
				  r->figures.hops[leg]);
	}
}

void report_metrics(struct client *c, FILE *out)
{
	const struct mping *m = c->data;

	prom_header(out, "xecho_mping_hops", "gauge",
		    "Routers that the last reply crossed.");
	for (size_t i = 0; i < c->target_count; i++)
		report_hops(remote_at(m, i), out);
	gauge(m, out, "xecho_mping_tree_setup_seconds",
	      "From the join to the first multicast reply.", tree_setup);
	gauge(m, out, "xecho_mping_loss_since_first_ratio",
	      "Multicast loss from the first multicast reply on.", loss_since);
	gauge(m, out, "xecho_mping_delay_difference_seconds",
	      "Mean one-way delay of multicast minus that of unicast.",
	      delay_difference);
}
