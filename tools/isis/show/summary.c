// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include "isis/show/summary.h"
#include "lib/parse.h"

struct parser {
	summary_array *out;
	/* What the lines above the next instance have said of it. */
	struct summary next;
	bool in_instance;
	struct level_activity *level;
};

static void add_count(uint64_t *sum, const char *text)
{
	uint64_t count;

	if (text && parse_uint(text, 0, UINT64_MAX, &count))
		*sum += count;
}

static void read_instance_line(struct parser *p, char *line)
{
	struct level_activity *level = p->level;
	const char *value = after(line, "  Net: ");
	struct nsap net;

	if (value && parse_nsap(value, &net) && net.len > SYSTEM_ID_LEN + 1) {
		net.len -= SYSTEM_ID_LEN + 1;
		areas_add(&p->next.areas, &net);
	} else if (!strcmp(line, "  Level-1:") || !strcmp(line, "  Level-2:")) {
		p->level = &p->next.levels[strchr(line, '1') ? 0 : 1];
		p->level->enabled = true;
	} else if (level) {
		level->spf_pending |= !strcmp(line, "    SPF: (pending)");
		add_count(&level->spf_runs, value_of(line, "run count"));
		add_count(&level->own_lsps, value_of(line, "LSP0 regenerated"));
	}
}

static void end_instance(struct parser *p)
{
	if (p->next.areas.count)
		*array_add(p->out) = p->next;
	p->next.areas = (struct areas){};
	memset(p->next.levels, 0, sizeof(p->next.levels));
	p->in_instance = false;
	p->level = NULL;
}

static int read_heading(struct parser *p, char *line, struct error *err)
{
	const char *value;

	end_instance(p);
	if ((value = value_of(line, "vrf"))) {
		snprintf(p->next.vrf, NAME_SIZE, "%s", value);
	} else if ((value = value_of(line, "System Id"))) {
		if (!parse_system_id(value, &p->next.system))
			return error_set(err, "\"%s\" is not a system ID",
					 value);
	} else if ((value = after(line, "Area ")) && *value) {
		snprintf(p->next.tag, NAME_SIZE, "%.*s", (int)strlen(value) - 1,
			 value);
		p->in_instance = true;
	}
	return 0;
}

int summary_parse(struct text text, summary_array *out, struct error *err)
{
	struct parser p = { .out = out };
	char line[LINE_SIZE];

	while (text_line(&text, line) && out->count <= INSTANCES_MAX) {
		if (*line && *line != ' ' && read_heading(&p, line, err))
			return -1;
		if (*line == ' ' && p.in_instance)
			read_instance_line(&p, line);
	}
	end_instance(&p);
	if (out->count > INSTANCES_MAX)
		return error_set(err, "isisd has more than %d instances",
				 INSTANCES_MAX);
	return 0;
}
