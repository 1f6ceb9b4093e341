// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include "lib/json.h"
#include "xechoctl/state.h"

/* What is in force, whether a line says so or a default does. */
struct rate {
	uint32_t total, per_source;
};

static struct rate find_rate(const struct state *state)
{
	for (size_t i = 0; i < state->line_count; i++) {
		const struct line *line = &state->lines[i].line;
		uint32_t total = line->value.rate_total;

		if (line->key.type == XECHO_LINE_TYPE_RATE)
			return (struct rate){ total,
					      line->value.rate_per_source ?:
						      total };
	}
	return (struct rate){ XECHO_DEFAULT_RATE_TOTAL,
			      XECHO_DEFAULT_RATE_PER_SOURCE };
}

static void print_summary(const struct state *state)
{
	struct rate rate = find_rate(state);

	for (int i = 0; i < PROTOCOLS; i++) {
		const struct protocol_status *p = &state->status.protocol[i];

		printf("%s: %s, %s %s\n", protocol_names[i].name,
		       on_off(p->wanted), protocol_names[i].module,
		       p->loaded ? "loaded" : "not loaded");
	}
	if (rate.total)
		printf("rate: %u a second, %u for one source\n", rate.total,
		       rate.per_source);
	else
		printf("rate: no limit\n");
	printf("policy: generation %" PRIu64 ", %zu line%s\n",
	       state->status.generation, state->line_count,
	       state->line_count == 1 ? "" : "s");
}

static void print_links(const struct state *state)
{
	printf("\n%-15s %-10s %-10s accept by-name by-description clnp\n",
	       "link", "vrf", "domain");
	for (size_t i = 0; i < state->link_count; i++) {
		const struct link *link = &state->links[i];

		output_column(link->name, 15);
		output_column(state_vrf(state, link) ?: "-", 10);
		output_column(link->domain, 10);
		printf("%-6s %-7s %-14s %s", on_off(link->accept),
		       on_off(link->by_name), on_off(link->by_description),
		       on_off(link->clnp));
		if (link->clnp_mtu)
			printf(", mtu %" PRIu32, link->clnp_mtu);
		putchar('\n');
	}
}

static void print_text(const struct state *state)
{
	print_summary(state);
	for (size_t i = 0; i < state->line_count; i++) {
		fputs("  ", stdout);
		line_print(stdout, &state->lines[i].line);
	}
	if (state->link_count)
		print_links(state);
}

static void add_link(struct json_object *obj, const struct state *state,
		     const struct link *link)
{
	json_add_uint(obj, "ifindex", link->ifindex);
	json_add_text(obj, "name", link->name);
	json_add_text(obj, "vrf", state_vrf(state, link));
	json_add_text(obj, "domain", link->domain);
	json_add_bool(obj, "accept", link->accept);
	json_add_bool(obj, "by_name", link->by_name);
	json_add_bool(obj, "by_description", link->by_description);
	json_add_bool(obj, "clnp", link->clnp);
	if (link->clnp_mtu)
		json_add_uint(obj, "clnp_mtu", link->clnp_mtu);
}

static void print_json(const struct state *state)
{
	struct json_object *root = output_object(), *group;
	struct rate rate = find_rate(state);

	json_add_uint(root, "generation", state->status.generation);
	group = json_add_object(root, "protocols");
	for (int i = 0; i < PROTOCOLS; i++) {
		const struct protocol_status *p = &state->status.protocol[i];
		struct json_object *obj;

		obj = json_add_object(group, protocol_names[i].name);
		json_add_bool(obj, "enabled", p->wanted);
		json_add_text(obj, "module", protocol_names[i].module);
		json_add_bool(obj, "loaded", p->loaded);
	}
	group = json_add_object(root, "rate");
	json_add_uint(group, "total", rate.total);
	json_add_uint(group, "per_source", rate.per_source);
	group = json_add_array(root, "lines");
	for (size_t i = 0; i < state->line_count; i++)
		line_json(json_add_object(group, NULL), &state->lines[i].line);
	group = json_add_array(root, "links");
	for (size_t i = 0; i < state->link_count; i++)
		add_link(json_add_object(group, NULL), state, &state->links[i]);
	json_print(stdout, root);
}

int cmd_show(struct ctl *ctl, struct words *w)
{
	struct state state;

	end_of_command(w);
	kernel_open(&ctl->nl, 0);
	state_read(&ctl->nl, &state);
	if (ctl->json)
		print_json(&state);
	else
		print_text(&state);
	state_free(&state);
	return 0;
}
