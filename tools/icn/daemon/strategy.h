/* SPDX-License-Identifier: GPL-2.0 */
/* Whether an Interest goes to one next hop or to all, chosen by its prefix. */
#ifndef XECHO_ICN_STRATEGY_H
#define XECHO_ICN_STRATEGY_H

#include "icn/daemon/prefixes.h"

enum strategy {
	STRATEGY_BEST_ROUTE,
	STRATEGY_MULTICAST,
	/* Multicast if the sender has registered the prefix; else best route. */
	STRATEGY_UNCHOSEN,
};

struct choice {
	struct prefix prefix;
	enum strategy strategy;
};

/* As NFD calls them; the list ends with NULL. */
extern const char *const strategy_names[STRATEGY_UNCHOSEN + 1];
/* The choices made by command. They outlast reloads and their makers. */
extern struct prefixes *commanded;

void strategies_start(void);
void strategies_stop(void);

/* An empty table of struct choice; NULL if out of memory. */
struct prefixes *choices_new(void);
/* False if the table is full. */
bool choices_set(struct prefixes *choices, const struct name *prefix,
		 enum strategy strategy);
/* The longest prefix decides. At equal length, a command beats the file. */
enum strategy strategy_of(const struct prefixes *configured,
			  const struct name *name);

#endif
