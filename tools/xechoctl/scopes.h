/* SPDX-License-Identifier: GPL-2.0 */
/* Works out a link's settings from a draft's link lines, as the kernel does. */
#ifndef XECHOCTL_SCOPES_H
#define XECHOCTL_SCOPES_H

#include "xechoctl/devices.h"
#include "xechoctl/draft.h"

/*
 * The scopes of a name are all the LINKs that cover it, from the least to the
 * most specific. For "lo" they are "*", "l*", "lo*" and "lo".
 */
struct scopes {
	int count;
	char dev[IFNAMSIZ + 1][IFNAMSIZ + 1];
};

void scopes_of_name(struct scopes *scopes, const char *name);
/* Takes a LINK. A pattern's scopes are itself and every wider pattern. */
void scopes_of_dev(struct scopes *scopes, const char *dev);

/* The settings of a link, and where they come from. */
struct in_force {
	struct settings settings;
	/* The lines that decide "accept" and "clnp", or NULL for a default. */
	const struct drafted *accept_line, *clnp_line;
};

struct in_force in_force_in(const struct table *draft,
			    const struct scopes *scopes);
struct in_force in_force_for(const struct table *draft, const char *name);

/* A security domain, as the key of a table. */
struct domain_key {
	uint32_t vrf;
	char label[XECHO_DOMAIN_MAX + 1];
};

/* @vrf may be NULL. */
struct domain_key domain_key(const struct device *vrf, const char *label);

#endif
