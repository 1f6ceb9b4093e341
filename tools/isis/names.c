// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "isis/names.h"
#include "lib/config.h"

static void print_start(FILE *out, const char *keyword, const char *name)
{
	fprintf(out, "%s ", keyword);
	config_write_word(out, name);
}

static const char *hostname_of(const lsp_array *lsps, const struct lsp *router)
{
	for (; router; router = lsdb_next_fragment(lsps, router))
		if (router->hostname)
			return router->hostname;
	return "";
}

static void print_router(FILE *out, const lsp_array *lsps,
			 const struct lsp *router)
{
	char text[ADDR_TEXT_SIZE];

	print_start(out, "router", hostname_of(lsps, router));
	for (size_t i = 0; i < router->areas.count; i++) {
		struct nsap net = system_net(&router->areas.at[i], router->id);

		fprintf(out, " %s", format_nsap(text, net.bytes, net.len));
	}
	fputc('\n', out);
}

static bool is_known_router(const struct lsp *lsp)
{
	return lsp && lsp_is_router(lsp) && lsp->areas.count;
}

/* An unreachable router keeps its name, so that pinging it shows the fault. */
static void print_instance(FILE *out, const struct instance *instance)
{
	const lsp_array *level_1 = &instance->levels[0].lsps;
	const lsp_array *level_2 = &instance->levels[1].lsps;

	print_start(out, "vrf", instance->summary.vrf);
	fputc('\n', out);
	array_for_each(lsp, level_1)
		if (is_known_router(lsp))
			print_router(out, level_1, lsp);
	array_for_each(lsp, level_2)
		if (is_known_router(lsp) &&
		    !is_known_router(lsdb_node(level_1, lsp->id)))
			print_router(out, level_2, lsp);
}

void names_print(FILE *out, const struct isisd *isisd)
{
	array_for_each(instance, &isisd->instances)
		print_instance(out, instance);
}
