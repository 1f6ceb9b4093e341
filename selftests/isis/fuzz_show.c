// SPDX-License-Identifier: GPL-2.0
/*
 * The input is one answer of isisd, for one of the parsers in tools/isis/show.
 * That is much faster than fuzz_isisd, whose inputs are whole polls.
 */
#include <assert.h>
#include "isis/show/hostnames.h"
#include "isis/show/lsp.h"
#include "isis/show/neighbors.h"
#include "isis/show/summary.h"
#include "isis/show/topology.h"

static void read_hostnames(struct text text)
{
	hostname_array names = {};
	struct error err;

	if (!hostnames_parse(text, &names, &err))
		for (size_t i = 1; i < names.count; i++)
			assert(names.at[i - 1].system <= names.at[i].system);
	hostnames_free(&names);
}

static void read_neighbors(struct text text)
{
	neighbor_array neighbors = {};
	struct error err;

	if (!neighbors_parse(text, &neighbors, &err))
		array_for_each(neighbor, &neighbors)
			assert(memchr(neighbor->link, 0, IFNAMSIZ));
	array_clear(&neighbors);
}

static void read_summaries(struct text text)
{
	summary_array summaries = {};
	struct error err;

	if (!summary_parse(text, &summaries, &err))
		array_for_each(summary, &summaries)
			assert(memchr(summary->vrf, 0, NAME_SIZE) &&
			       memchr(summary->tag, 0, NAME_SIZE));
	array_clear(&summaries);
}

/* Reading the same text twice must give the same, or no LSP would seem unchanged. */
static void read_lsp(struct text text)
{
	struct lsp first, second;
	struct lsp_row row;

	if (!lsp_next_row(&text, &row))
		return;
	lsp_parse(text, 1, &row, &first);
	lsp_parse(text, 1, &row, &second);
	assert(lsp_same_contents(&first, &second));
	lsp_free(&first);
	lsp_free(&second);
}

static void check_hop(const struct topology_hop *hop, void *ctx UNUSED)
{
	assert(strlen(hop->router) + strlen(hop->neighbor) + strlen(hop->link) <
	       2 * (size_t)LINE_SIZE);
}

static void read_topology(struct text text)
{
	for (int level = 0; level < LEVELS; level++)
		for (int family = 0; family < FAMILIES; family++)
			topology_parse(topology_table(text, level, family),
				       check_hop, NULL);
}

static void (*const readers[])(struct text text) = {
	read_hostnames, read_neighbors, read_summaries, read_lsp, read_topology,
};

/* The first byte chooses the parser, as in show_seeds.py. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *answer;

	if (!size)
		return 0;
	answer = memcpy(xcalloc(size, 1), data + 1, size - 1);
	readers[data[0] % ARRAY_SIZE(readers)](text_of(answer));
	free(answer);
	return 0;
}
