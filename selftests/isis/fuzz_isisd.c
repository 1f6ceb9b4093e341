// SPDX-License-Identifier: GPL-2.0
/*
 * The input is what isisd says during one or more polls. It goes through the
 * parsers, the copy of the LSPs and the search, to the routes and the names.
 *
 * It is a series of records, each a command, a newline, its answer and a form
 * feed. An empty record ends a poll, and the next poll prefers the later answers.
 */
#include <assert.h>
#include <linux/xecho_clnp.h>
#include <stdarg.h>
#include "isis/names.h"
#include "isis/routes.h"
#include "lib/config.h"

#define POLLS 4

/* The records of this poll and of the earlier ones. */
static const char *records, *records_end;

int vty_show(struct vty *vty UNUSED, struct text *answer,
	     struct error *err UNUSED, const char *vrf, const char *fmt, ...)
{
	char what[64], command[LINE_SIZE];
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(what, sizeof(what), fmt, ap);
	va_end(ap);
	snprintf(command, sizeof(command), "show isis vrf %s %s\n", vrf, what);
	*answer = text_of("");
	for (const char *at = records; at < records_end; at += strlen(at) + 1)
		if (!strncmp(at, command, strlen(command)))
			*answer = text_of(at + strlen(command));
	return 0;
}

/* The kernel would refuse the whole table for one route that breaks a rule. */
static void check_routes(const route_array *routes)
{
	array_for_each(route, routes) {
		size_t alike = 0;

		assert(route->prefix.len < NSAP_MAX);
		assert(route->discard ? !route->via.len :
					*route->link && route->via.len >= 2);
		assert(route->via.len <= NSAP_MAX);
		array_for_each(other, routes)
			alike += nsap_equal(&other->prefix, &route->prefix) &&
				 !strcmp(other->vrf, route->vrf);
		assert(alike <= XECHO_CLNP_HOPS_MAX);
	}
}

/* No name may end its line, or pass for more than one word. */
static int check_line(struct words *w, void *ctx UNUSED)
{
	bool is_router = words_accept(w, "router");
	const char *name;
	struct nsap net;

	if ((!is_router && !words_accept(w, "vrf|link")) ||
	    words_string(w, "a name", &name))
		return -1;
	while (is_router && words_peek(w))
		if (words_nsap(w, &net))
			return -1;
	return 0;
}

static void check_names(const struct isisd *isisd)
{
	char *text = NULL;
	struct error err;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	names_print(out, isisd);
	fclose(out);
	if (config_parse("names", text, size, check_line, NULL, &err))
		abort();
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *input = memcpy(xcalloc(size + 2, 1), data, size);
	struct isisd isisd = {};
	route_array routes = {};
	struct error err;

	for (size_t i = 0; i < size; i++)
		if (input[i] == '\f')
			input[i] = '\0';
	records = records_end = input;
	for (int i = 0; i < POLLS && records_end < input + size; i++) {
		while (*records_end)
			records_end += strlen(records_end) + 1;
		if (isisd_poll(&isisd, NULL, !i, &err) < 0)
			break;
		routes_make(&routes, &isisd);
		check_routes(&routes);
		check_names(&isisd);
		records_end++;
	}
	isisd_forget(&isisd);
	array_clear(&routes);
	free(input);
	return 0;
}
