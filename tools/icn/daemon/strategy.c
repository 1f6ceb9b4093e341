// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/limits.h"
#include "icn/daemon/strategy.h"

const char *const strategy_names[STRATEGY_UNCHOSEN + 1] = {
	[STRATEGY_BEST_ROUTE] = "best-route",
	[STRATEGY_MULTICAST] = "multicast",
};

struct prefixes *commanded;

struct prefixes *choices_new(void)
{
	return prefixes_new(STRATEGIES_MAX, sizeof(struct choice));
}

bool choices_set(struct prefixes *choices, const struct name *prefix,
		 enum strategy strategy)
{
	struct choice *choice = prefixes_get(choices, prefix);

	if (choice)
		choice->strategy = strategy;
	return choice;
}

enum strategy strategy_of(const struct prefixes *configured,
			  const struct name *name)
{
	const struct choice *line = prefixes_longest(configured, name,
						     name->count);
	const struct choice *command = prefixes_longest(commanded, name,
							name->count);

	if (command && (!line || command->prefix.depth >= line->prefix.depth))
		return command->strategy;
	return line ? line->strategy : STRATEGY_UNCHOSEN;
}

void strategies_start(void)
{
	commanded = choices_new();
	if (!commanded)
		die("out of memory");
}

void strategies_stop(void)
{
	prefixes_free(commanded);
}
