// SPDX-License-Identifier: GPL-2.0
/* icnfwd's config lines; and the FIB that they build, against a plain search. */
#include "icn/daemon/config.h"
#include "icn/round_trip.h"
#include "lib/config.h"
#include "lib/parse.h"

#define REMEMBERED 32

static struct name prefixes[REMEMBERED];
static unsigned int routes;

static int line(struct words *w, void *c)
{
	struct name_reading reading = {};

	if (config_line(w, c))
		return -1;
	if (!keyword_is(w->word[0], "route"))
		return 0;
	if (routes < REMEMBERED &&
	    name_parse(&prefixes[routes], w->word[1], &reading))
		name_clear(&prefixes[routes]); /* "default" */
	routes++;
	return 0;
}

static void check_lookup(const struct prefixes *fib, const struct name *name)
{
	const struct route *route = prefixes_longest(fib, name, name->count);
	int longest = -1;

	for (unsigned int i = 0; i < routes; i++)
		if (name_is_under(name, &prefixes[i]) &&
		    (int)prefixes[i].count > longest)
			longest = prefixes[i].count;
	assert(longest == (route ? route->prefix.depth : -1));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct config *c = config_new();
	struct error err = {};

	routes = 0;
	if (config_parse("input", data, size, line, c, &err))
		assert(*err.text);
	for (unsigned int i = 0; i < routes && routes <= REMEMBERED; i++) {
		struct name name = prefixes[i];

		if (name.count) {
			name.count--;
			check_lookup(c->fib, &name);
		}
		name = prefixes[i];
		name_add_text(&name, "more");
		check_lookup(c->fib, &name);
	}
	config_free(c);
	return 0;
}
