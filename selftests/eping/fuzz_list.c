// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a target list: each row has a proxy and labels fit for metrics. */
#include <stdlib.h>
#include <string.h>
#include "eping/list.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len);

static void require(bool condition)
{
	if (!condition)
		abort();
}

static void check_labels(struct label_set labels)
{
	for (size_t at = 0; at < labels.size;) {
		const char *name = labels.data + at;
		const char *value = name + strlen(name) + 1;

		require(*name >= 'a' && *value);
		require(!name[strspn(name,
				     "abcdefghijklmnopqrstuvwxyz0123456789_")]);
		at = value + strlen(value) + 1 - labels.data;
		require(at <= labels.size);
	}
}

static int take_row(struct words *w, struct label_set labels, void *ctx UNUSED)
{
	require(w->count && w->line);
	for (; words_peek(w); w->next++)
		require(*words_peek(w) || w->quoted[w->next]);
	check_labels(labels);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
	struct error err;

	if (list_parse("list", data, len, take_row, NULL, &err))
		require(!strncmp(err.text, "list:", 5) && err.text[5] != '0');
	return 0;
}
