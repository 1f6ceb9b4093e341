// SPDX-License-Identifier: GPL-2.0
#include "lib/prom.h"
#include "xechoctl/metrics.h"

struct metrics {
	FILE *out;
	const char *netns;
	const char *name;
};

static void begin(struct metrics *m, const char *name, const char *type,
		  const char *help)
{
	m->name = name;
	prom_header(m->out, name, type, help);
}

#define SAMPLE(m, value, ...)          \
	prom_uint((m)->out, (m)->name, \
		  PROM_LABELS("netns", (m)->netns, ##__VA_ARGS__), value)

static void print_verdicts(struct metrics *m, const struct status *status,
			   bool xdp_only)
{
	for (int i = 0; i < PROTOCOLS; i++) {
		const struct protocol_status *p = &status->protocol[i];

		for (unsigned int v = 0; v < p->verdicts; v++)
			SAMPLE(m, xdp_only ? p->xdp[v] : p->requests[v],
			       "protocol", protocol_names[i].name, "verdict",
			       verdict_name(v));
	}
}

static void print_status(struct metrics *m, const struct status *status)
{
	const struct protocol_status *p = status->protocol;

	begin(m, "xecho_policy_changes_total", "counter",
	      "Changes of policy since the module was loaded.");
	SAMPLE(m, status->generation);
	begin(m, "xecho_policy_lines", "gauge", "Lines in the policy.");
	SAMPLE(m, status->line_count);

	begin(m, "xecho_protocol_enabled", "gauge",
	      "Whether the policy switches the protocol on.");
	for (int i = 0; i < PROTOCOLS; i++)
		SAMPLE(m, p[i].wanted, "protocol", protocol_names[i].name);
	begin(m, "xecho_protocol_loaded", "gauge",
	      "Whether the protocol's module is loaded.");
	for (int i = 0; i < PROTOCOLS; i++)
		SAMPLE(m, p[i].loaded, "protocol", protocol_names[i].name);

	begin(m, "xecho_requests_total", "counter",
	      "Requests, by what became of them.");
	print_verdicts(m, status, false);
	begin(m, "xecho_xdp_requests_total", "counter",
	      "Those of xecho_requests_total that were judged at XDP.");
	print_verdicts(m, status, true);
}

void metrics_print(FILE *out, const struct state *state, const char *netns)
{
	struct metrics m = { .out = out, .netns = netns };
	char from[ADDR_TEXT_SIZE];

	print_status(&m, &state->status);

	begin(&m, "xecho_link_requests_total", "counter",
	      "Requests, by the link that they came in on.");
	for (size_t i = 0; i < state->link_count; i++) {
		const struct link *l = &state->links[i];

		SAMPLE(&m, l->answered, "link", l->name, "result", "answered");
		SAMPLE(&m, l->silent, "link", l->name, "result", "silent");
	}

	/*
	 * A line's count survives a change of its kinds, so only the line's key
	 * goes into the labels.
	 */
	begin(&m, "xecho_rule_hits_total", "counter",
	      "Requests that an allow line let through.");
	for (size_t i = 0; i < state->line_count; i++) {
		const struct line *rule = &state->lines[i].line;

		if (rule->key.type == XECHO_LINE_TYPE_ALLOW)
			SAMPLE(&m, state->lines[i].hits, "from",
			       line_prefix(from, rule), "dev",
			       rule->key.dev[0] ? rule->key.dev : "*");
	}
}
