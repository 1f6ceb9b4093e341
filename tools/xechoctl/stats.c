// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include "lib/json.h"
#include "xechoctl/metrics.h"

static bool xdp_has_judged(const struct status *status)
{
	for (int i = 0; i < PROTOCOLS; i++)
		for (unsigned int v = 0; v < VERDICTS_MAX; v++)
			if (status->protocol[i].xdp[v])
				return true;
	return false;
}

/* A reason for silence that has never applied is left out. */
static void print_verdicts(const char *title, const uint64_t *probe,
			   const uint64_t *clnp)
{
	printf("%-15s %12s %12s\n", title, "probe", "clnp");
	for (unsigned int i = 0; i < VERDICTS_MAX; i++)
		if (i == XECHO_VERDICT_ANSWERED || probe[i] || clnp[i])
			printf("%-15s %12" PRIu64 " %12" PRIu64 "\n",
			       verdict_name(i), probe[i], clnp[i]);
}

static void print_text(const struct state *state)
{
	const struct protocol_status *p = state->status.protocol;
	bool any_rule = false;

	print_verdicts("verdict", p[XECHO_PROTO_PROBE].requests,
		       p[XECHO_PROTO_CLNP].requests);
	if (xdp_has_judged(&state->status)) {
		putchar('\n');
		print_verdicts("of those at XDP", p[XECHO_PROTO_PROBE].xdp,
			       p[XECHO_PROTO_CLNP].xdp);
	}
	if (state->link_count)
		printf("\n%-15s %12s %12s\n", "link", "answered", "silent");
	for (size_t i = 0; i < state->link_count; i++) {
		const struct link *link = &state->links[i];

		output_column(link->name, 15);
		printf("%12" PRIu64 " %12" PRIu64 "\n", link->answered,
		       link->silent);
	}
	for (size_t i = 0; i < state->line_count; i++) {
		const struct counted_line *rule = &state->lines[i];

		if (rule->line.key.type != XECHO_LINE_TYPE_ALLOW)
			continue;
		if (!any_rule)
			printf("\n%-15s rule\n", "hits");
		any_rule = true;
		printf("%-15" PRIu64 " ", rule->hits);
		line_print(stdout, &rule->line);
	}
}

static void add_verdicts(struct json_object *group, const struct status *status,
			 bool xdp_only)
{
	for (int i = 0; i < PROTOCOLS; i++) {
		const struct protocol_status *p = &status->protocol[i];
		const uint64_t *counts = xdp_only ? p->xdp : p->requests;
		struct json_object *obj;

		obj = json_add_object(group, protocol_names[i].name);
		for (unsigned int v = 0; v < p->verdicts; v++)
			json_add_uint(obj, verdict_name(v), counts[v]);
	}
}

static void print_json(const struct state *state)
{
	struct json_object *root = output_object(), *group, *obj;

	json_add_uint(root, "generation", state->status.generation);
	add_verdicts(json_add_object(root, "requests"), &state->status, false);
	add_verdicts(json_add_object(root, "xdp_requests"), &state->status,
		     true);
	group = json_add_array(root, "links");
	for (size_t i = 0; i < state->link_count; i++) {
		obj = json_add_object(group, NULL);
		json_add_uint(obj, "ifindex", state->links[i].ifindex);
		json_add_text(obj, "name", state->links[i].name);
		json_add_uint(obj, "answered", state->links[i].answered);
		json_add_uint(obj, "silent", state->links[i].silent);
	}
	group = json_add_array(root, "rules");
	for (size_t i = 0; i < state->line_count; i++) {
		if (state->lines[i].line.key.type != XECHO_LINE_TYPE_ALLOW)
			continue;
		obj = json_add_object(group, NULL);
		line_json(obj, &state->lines[i].line);
		json_add_uint(obj, "hits", state->lines[i].hits);
	}
	json_print(stdout, root);
}

int cmd_stats(struct ctl *ctl, struct words *w)
{
	struct state state;

	end_of_command(w);
	kernel_open(&ctl->nl, 0);
	state_read(&ctl->nl, &state);
	if (ctl->prometheus)
		metrics_print(stdout, &state, ctl->netns);
	else if (ctl->json)
		print_json(&state);
	else
		print_text(&state);
	state_free(&state);
	return 0;
}
