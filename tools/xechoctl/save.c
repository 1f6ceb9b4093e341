// SPDX-License-Identifier: GPL-2.0
#include "lib/json.h"
#include "xechoctl/state.h"

int cmd_save(struct ctl *ctl, struct words *w)
{
	struct json_object *root, *lines;
	struct state state = {};

	end_of_command(w);
	kernel_open(&ctl->nl, 0);
	state_read_lines(&ctl->nl, &state);
	root = ctl->json ? output_object() : NULL;
	lines = json_add_array(root, "lines");
	for (size_t i = 0; i < state.line_count; i++) {
		if (root)
			line_json(json_add_object(lines, NULL),
				  &state.lines[i].line);
		else
			line_print(stdout, &state.lines[i].line);
	}
	json_print(stdout, root);
	state_free(&state);
	return 0;
}
