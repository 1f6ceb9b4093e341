// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "lib/config.h"
#include "lib/options.h"
#include "draft.h"
#include "transaction.h"
#include "warn.h"

struct apply {
	struct netlink *nl;
	const char *file;
	struct table *names;
	/* With --check the lines go here, and otherwise to the transaction. */
	struct table *draft;
	struct transaction transaction;
	bool begun;
};

/* Not before the file is read: a slow pipe must not hold a transaction open. */
static struct transaction *transaction(struct apply *a)
{
	if (!a->begun)
		transaction_begin(&a->transaction, a->nl, a->file);
	a->begun = true;
	return &a->transaction;
}

static int take_line(struct words *w, void *ctx)
{
	struct apply *a = ctx;
	struct line line;

	if (line_parse(w, &line))
		return -1;
	warn_of_link(a->names, &line, a->file, w->line);
	if (a->draft)
		return draft_edit(a->draft, &line, w->err);
	transaction_add(transaction(a), &line, w->line);
	return 0;
}

static void commit(struct apply *a)
{
	struct status status = {};

	/* A file without lines is valid, but is also what a failed save leaves. */
	if (!a->begun)
		status_read(a->nl, &status);
	transaction_commit(transaction(a));
	if (status.line_count)
		complain("warning: %s has no lines, so the policy is now empty",
			 a->file);
	status_read(a->nl, &status);
	for (int protocol = 0; protocol < PROTOCOLS; protocol++)
		warn_of_module(&status, protocol);
}

int cmd_apply(struct ctl *ctl, struct words *w)
{
	struct apply a = { .nl = &ctl->nl };
	const char *path;
	int failed;

	if (words_string(w, "a file, or - for standard input", &path))
		usage_error("%s", w->err->text);
	end_of_command(w);
	a.file = strcmp(path, "-") ? path : "stdin";
	if (ctl->check)
		a.draft = draft_new();
	else
		kernel_open(a.nl);
	a.names = names_read();
	failed = config_read(path, take_line, &a, w->err);
	table_free(a.names);
	table_free(a.draft);

	/* The first error is the one to report, and it may be the kernel's. */
	if (failed && a.begun)
		transaction_send(&a.transaction);
	if (failed)
		die("%s", w->err->text);
	if (!ctl->check)
		commit(&a);
	return 0;
}
