// SPDX-License-Identifier: GPL-2.0
/* "xechoctl LINE" and "xechoctl delete LINE". */
#include "lib/options.h"
#include "warn.h"

static void warn(struct netlink *nl, const struct line *line)
{
	bool probe = line->key.type == XECHO_LINE_TYPE_PROBE;
	struct status status;
	struct table *names;

	if (probe ? line->value.enabled : line->value.clnp) {
		status_read(nl, &status);
		warn_of_module(&status,
			       probe ? XECHO_PROTO_PROBE : XECHO_PROTO_CLNP);
	}
	if (line_names_link(line)) {
		names = names_read();
		warn_of_link(names, line, NULL, 0);
		table_free(names);
	}
}

int cmd_line(struct ctl *ctl, struct words *w)
{
	struct line line;

	if (line_parse(w, &line))
		usage_error("%s", w->err->text);
	kernel_open(&ctl->nl);
	kernel_begin_line(&ctl->nl, &line);
	kernel_must(&ctl->nl, netlink_request(&ctl->nl, NULL, NULL));
	if (!line.deleting)
		warn(&ctl->nl, &line);
	return 0;
}
