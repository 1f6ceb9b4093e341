// SPDX-License-Identifier: GPL-2.0
/* What multicast adds to the summary, and a likely cause when it is missing. */
#include <inttypes.h>
#include <string.h>
#include "lib/prom.h"
#include "multicast/client/mping.h"

/* What fits in one packet on Ethernet, over IPv6 too. */
#define UNFRAGMENTED_MAX 1452
/* A tree through several routers can take this long. */
#define TREE_PATIENCE (5 * SEC)

/* Fewer missing replies at the end of a run are ordinary loss. */
#define OUTAGE 3

struct cause {
	const char *word, *text;
};

static bool only_unicast(const struct mping *m)
{
	return m->target->stats[UNICAST].received && !m->first_multicast;
}

/* A reply that may still be under way is not missing. */
static bool multicast_stopped(const struct mping *m)
{
	uint64_t missed = m->newest[MULTICAST] + OUTAGE;

	return m->first_multicast && m->newest[UNICAST] >= missed &&
	       m->overdue >= missed;
}

static struct stats since_first_multicast(const struct mping *m)
{
	struct stats s = m->target->stats[MULTICAST];

	s.sent -= m->first_multicast - 1;
	return s;
}

void report_finish(struct client *c)
{
	struct mping *m = c->data;

	if (multicast_stopped(m)) {
		m->target->result = RESULT_DOWN;
		m->target->status = "multicast stopped";
	} else if (m->first_multicast) {
		m->target->result = RESULT_UP;
		m->target->status = "multicast arrives";
	} else if (only_unicast(m)) {
		m->target->result = RESULT_DOWN;
		m->target->status = "unicast only";
	}
}

static void report_tree(struct mping *m, struct json_object *detail)
{
	struct stats since = since_first_multicast(m);
	double loss = 100 * stats_loss(&since);

	client_print(m->c,
		     "multicast: tree setup %.3f ms, first reply seq=%" PRIu64
		     ", %g%% loss since",
		     (double)m->tree_setup / MSEC, m->first_multicast, loss);
	json_add_ms(detail, "tree_setup_ms", m->tree_setup);
	json_add_uint(detail, "first_seq", m->first_multicast);
	json_add_real(detail, "loss_since_first_percent", loss);
}

void report_statistics(struct client *c, struct target *target UNUSED,
		       unsigned int leg, struct json_object *detail)
{
	struct mping *m = c->data;
	int hops = m->hops[leg];

	if (hops != HOPS_UNKNOWN) {
		client_print(c, "%s: %d hop%s", c->def->channels[leg], hops,
			     hops == 1 ? "" : "s");
		json_add_int(detail, "hops", hops);
	}
	if (leg == MULTICAST && m->first_multicast)
		report_tree(m, detail);
}

static struct cause likely_cause(const struct mping *m)
{
	bool v6 = m->group.family == AF_INET6;

	if (v6 && !strcmp(m->link, "lo"))
		return (struct cause){
			"loopback",
			"Linux carries no IPv6 multicast on lo; use an address of another link"
		};
	if (m->v1 && !group_suits_v1(&m->group))
		return (struct cause){
			"v1-group",
			"ssmpingd sends only to groups that end in .234 or 4321:1234"
		};
	if (m->any_source && group_is_ssm(&m->group))
		return (struct cause){
			"ssm-range",
			"routers ignore any-source joins in the SSM range; leave out --asm, or name another group"
		};
	if (m->c->opt.size > UNFRAGMENTED_MAX)
		return (struct cause){
			"size",
			"large multicast packets or their fragments may be dropped; try without -s"
		};
	if (!m->hops[UNICAST])
		return (struct cause){
			"link",
			"the server is on this link, so check this host's firewall, and IGMP or MLD snooping in the switches"
		};
	if (m->any_source)
		return (struct cause){
			"asm-routing",
			"check that each router on the way runs PIM and knows the group's rendezvous point, and this host's firewall"
		};
	return (struct cause){
		"ssm-routing",
		"check that each router on the way runs PIM, that the nearest speaks IGMPv3 or MLDv2, and this host's firewall"
	};
}

static void explain(struct mping *m, struct json_object *detail)
{
	const struct stats *unicast = &m->target->stats[UNICAST];
	struct client *c = m->c;

	if (m->phase < PHASE_PING && m->tries) {
		client_hint(c, "the run ended before the server had answered");
	} else if (only_unicast(m)) {
		struct cause cause = likely_cause(m);

		json_add_text(detail, "likely_cause", cause.word);
		client_hint(c, "unicast arrives, but multicast does not: %s",
			    cause.text);
		if (m->hops[UNICAST] && clock_now() - m->joined < TREE_PATIENCE)
			client_hint(
				c,
				"a tree can take some seconds to come up: try a longer run");
	} else if (multicast_stopped(m)) {
		json_add_text(detail, "likely_cause", "stopped");
		client_hint(
			c,
			"multicast stopped after seq=%" PRIu64
			" while unicast went on: check that the link has an IGMP or MLD querier",
			m->newest[MULTICAST]);
	} else if (m->first_multicast && !unicast->received) {
		client_hint(
			c,
			"multicast arrives, but unicast does not: check the server's route to this host, and firewalls");
	} else if (stats_settled(unicast) && !unicast->received &&
		   m->phase == PHASE_PING) {
		client_hint(
			c, "no reply: %s",
			c->opt.size > UNFRAGMENTED_MAX ?
				"fragments may be dropped on the way; try without -s" :
				"check that the server runs and serves this host, and that no firewall is in the way");
	}
	/* One loss is too few to blame on a rate. */
	if (unicast->received &&
	    unicast->received + 1 < stats_settled(unicast) &&
	    c->opt.interval < SEC)
		client_hint(
			c,
			"servers answer once a second unless configured for more, which may explain the loss");
}

void report_summary(struct client *c, struct json_object *detail)
{
	struct mping *m = c->data;
	const struct stats *d = &m->delay_difference;

	if (d->received) {
		client_print(
			c,
			"one-way delay, multicast minus unicast: min/avg/max = %+.3f/%+.3f/%+.3f ms",
			(double)d->min / MSEC, d->mean / MSEC,
			(double)d->max / MSEC);
		json_add_ms(detail, "delay_difference_min_ms", d->min);
		json_add_ms(detail, "delay_difference_avg_ms", d->mean);
		json_add_ms(detail, "delay_difference_max_ms", d->max);
	}
	explain(m, detail);
}

static void gauge(const struct mping *m, FILE *out, const char *name,
		  const char *help, double value)
{
	prom_header(out, name, "gauge", help);
	prom_real(out, name, PROM_LABELS("target", m->target->name), value);
}

void report_metrics(struct client *c, FILE *out)
{
	const struct mping *m = c->data;
	struct stats since = since_first_multicast(m);

	prom_header(out, "xecho_mping_hops", "gauge",
		    "Routers that the last reply crossed.");
	for (enum leg leg = 0; leg < LEGS; leg++) {
		if (m->hops[leg] != HOPS_UNKNOWN)
			prom_uint(out, "xecho_mping_hops",
				  PROM_LABELS("target", m->target->name,
					      "channel", c->def->channels[leg]),
				  m->hops[leg]);
	}
	if (!m->first_multicast)
		return;
	gauge(m, out, "xecho_mping_tree_setup_seconds",
	      "From the join to the first multicast reply.",
	      (double)m->tree_setup / SEC);
	gauge(m, out, "xecho_mping_loss_since_first_ratio",
	      "Multicast loss from the first multicast reply on.",
	      stats_loss(&since));
	if (m->delay_difference.received)
		gauge(m, out, "xecho_mping_delay_difference_seconds",
		      "Mean one-way delay of multicast minus that of unicast.",
		      m->delay_difference.mean / SEC);
}
