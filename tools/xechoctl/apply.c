// SPDX-License-Identifier: GPL-2.0
#include "xechoctl/load.h"
#include "xechoctl/review.h"
#include "xechoctl/state.h"
#include "xechoctl/transaction.h"
#include "xechoctl/warn.h"

static void replace_policy(struct netlink *nl, const struct table *draft,
			   struct review *review)
{
	struct transaction transaction;
	struct status status = {};

	/*
	 * An empty file is valid, but a failed "save" leaves one too. So see
	 * whether it would wipe out a policy, to warn of that below.
	 */
	if (!table_count(draft))
		status_read(nl, &status);
	transaction_begin(&transaction, nl, review->file);
	for (const struct drafted *d = table_oldest(draft); d;
	     d = table_newer(d))
		transaction_add(&transaction, &d->line, d->number.first);
	transaction_send(&transaction);
	review_print(review);
	transaction_commit(&transaction);
	if (status.line_count)
		complain("warning: %s has no lines, so the policy is now empty",
			 review->file);
	warn_of_modules(nl, draft_protocols(draft));
}

int cmd_apply(struct ctl *ctl, struct words *w)
{
	struct review review = { .strict = ctl->strict, .here = !ctl->check };
	struct table *draft = load_file(w, &review.file);

	if (!ctl->check)
		kernel_open(&ctl->nl, draft_protocols(draft));
	review_draft(&review, draft, NULL);
	if (ctl->check)
		review_print(&review);
	else
		replace_policy(&ctl->nl, draft, &review);
	table_free(draft);
	return 0;
}
