/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Explains, for "xechoctl check", why a query does or does not find a link.
 * This looks into every domain, so a reply to a packet must never depend on it.
 * It needs RCU with BH off.
 */
#ifndef _XECHO_SIGHT_H
#define _XECHO_SIGHT_H

#include "lookup.h"

struct xecho_sighting {
	enum xecho_sight sight;
	/* The link that is found or hidden, if there is one. */
	const struct xecho_link *link;
	/* The line that hides it, unless a default or a VRF does. */
	const struct xecho_line *line;
};

struct xecho_sighting xecho_sight_query(const struct xecho_state *state,
					const struct xecho_link *viewer,
					struct xecho_query query);
/* Judges by the domains alone. @link may be NULL. */
struct xecho_sighting xecho_sight_link(const struct xecho_link *viewer,
				       const struct xecho_link *link);

#endif /* _XECHO_SIGHT_H */
