// SPDX-License-Identifier: GPL-2.0
/* "xechoctl LINE" and "xechoctl delete LINE". */
#include "lib/options.h"
#include "xechoctl/load.h"
#include "xechoctl/review.h"
#include "xechoctl/warn.h"

/*
 * What a line does to a link depends on the other lines, so it is reviewed
 * together with the policy in force.
 */
static void review_line(struct review *review, struct netlink *nl,
			const struct line *line)
{
	struct table *draft = load_kernel(nl);
	struct error err;

	/* If the policy is full, the kernel will say so. */
	if (!draft_edit(draft, line, 1, &err))
		review_draft(review, draft, NULL);
	table_free(draft);
}

int cmd_line(struct ctl *ctl, struct words *w)
{
	struct review review = { .strict = ctl->strict, .here = true };
	struct line line;

	if (line_parse(w, &line))
		usage_error("%s", w->err->text);
	kernel_open(&ctl->nl, line_switches_on(&line));
	if (!line.deleting && line.has & HAS(DEV))
		review_line(&review, &ctl->nl, &line);
	kernel_begin_line(&ctl->nl, &line);
	kernel_must(&ctl->nl, netlink_request(&ctl->nl, NULL, NULL));
	warn_of_modules(&ctl->nl, line_switches_on(&line));
	review_print(&review);
	return 0;
}
