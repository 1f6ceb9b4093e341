// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>
#include "lib/json.h"
#include "xechoctl/state.h"

#define NAME_WIDTH 15
#define LABEL_WIDTH 10

/* The rate limit in force, whether from a line or by default. */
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

/* A column for each switch, and then the numbers that some line gives. */
static void print_settings(const struct settings *settings)
{
	char text[SETTING_TEXT_SIZE];
	int padding = 0;

	for (const struct setting *s = NULL; (s = setting_next_shown(s));) {
		const char *value = setting_text(text, settings, s);

		if (s->form == SETTING_LABEL) {
			output_column(value, LABEL_WIDTH);
		} else if (s->form == SETTING_SWITCH) {
			printf("%*s%s", padding, "", value);
			padding = (int)(strlen(s->keyword) + 1 - strlen(value));
		} else if (setting_number(settings, s)) {
			printf(", %s %s", s->brief, value);
		}
	}
	putchar('\n');
}

static void print_links(const struct state *state)
{
	printf("\n%-*s %-*s", NAME_WIDTH, "link", LABEL_WIDTH, "vrf");
	for (const struct setting *s = NULL; (s = setting_next_shown(s));)
		if (s->form != SETTING_NUMBER)
			printf(" %-*s",
			       s->form == SETTING_LABEL ? LABEL_WIDTH : 0,
			       s->keyword);
	putchar('\n');
	for (size_t i = 0; i < state->link_count; i++) {
		const struct link *link = &state->links[i];

		output_column(link->name, NAME_WIDTH);
		output_column(state_vrf(state, link) ?: "-", LABEL_WIDTH);
		print_settings(&link->settings);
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
	settings_json(obj, &link->settings);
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
