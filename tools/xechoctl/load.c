// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "lib/config.h"
#include "lib/options.h"
#include "xechoctl/load.h"
#include "xechoctl/state.h"

static int take_line(struct words *w, void *draft)
{
	struct line line;

	return line_parse(w, &line) ?:
				      draft_edit(draft, &line, w->line, w->err);
}

struct table *load_file(struct words *w, const char **file)
{
	struct table *draft;
	const char *path;

	if (words_string(w, "a file, or - for standard input", &path))
		usage_error("%s", w->err->text);
	end_of_command(w);
	*file = strcmp(path, "-") ? path : "stdin";
	draft = draft_new();
	if (config_read(path, take_line, draft, w->err)) {
		table_free(draft);
		die("%s", w->err->text);
	}
	return draft;
}

struct table *load_kernel(struct netlink *nl)
{
	struct table *draft = draft_new();
	struct state state = {};
	struct error err;

	state_read_lines(nl, &state);
	for (size_t i = 0; i < state.line_count; i++)
		if (draft_edit(draft, &state.lines[i].line, 0, &err))
			die("%s", err.text);
	state_free(&state);
	return draft;
}
