// SPDX-License-Identifier: GPL-2.0
/* A line that parses must come back the same from text and from netlink. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include "lib/config.h"
#include "lib/netlink.h"
#include "lib/text.h"
#include "xechoctl/draft.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len);

static void assert_same(const struct line *a, const struct line *b)
{
	assert(a->has == b->has);
	for (int type = 1; type <= XECHO_A_LINE_MAX; type++)
		assert(!memcmp(line_member(a, type), line_member(b, type),
			       line_fields[type].size));
}

static int parse(struct words *w, void *line)
{
	return line_parse(w, line);
}

static void check_text(const struct line *line)
{
	struct line again = {};
	struct error err;
	struct text text;

	line_print(text_open(&text), line);
	text_close(&text);
	assert(!config_parse("", text.data, text.len, parse, &again, &err));
	assert_same(line, &again);
	assert(line->deleting == again.deleting);
	free(text.data);
}

static void check_netlink(const struct line *line)
{
	uint32_t buf[64];
	struct nlmsghdr *msg = mnl_nlmsg_put_header(buf);
	struct line again;

	line_put(msg, line);
	assert(line_get(mnl_nlmsg_get_payload(msg), &again));
	assert_same(line, &again);
}

/* Whatever was there before, a line just added can be deleted once. */
static void check_draft(struct table *draft, struct line line)
{
	bool deleting = line.deleting;
	struct error err;

	if (draft_edit(draft, &line, 1, &err))
		assert(deleting);
	if (deleting)
		return;
	line.deleting = true;
	assert(!draft_edit(draft, &line, 1, &err));
	assert(draft_edit(draft, &line, 1, &err));
	line.deleting = false;
	assert(!draft_edit(draft, &line, 1, &err));
}

static int check_line(struct words *w, void *draft)
{
	struct line line;

	if (line_parse(w, &line)) {
		assert(!strncmp(w->err->text, "expected ", 9));
		return -1;
	}
	check_text(&line);
	check_netlink(&line);
	check_draft(draft, line);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
	struct table *draft = draft_new();
	struct error err;

	config_parse("", data, len, check_line, draft, &err);
	table_free(draft);
	return 0;
}
