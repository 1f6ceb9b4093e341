/* SPDX-License-Identifier: GPL-2.0 */
/* For each LINK in a draft: the links that it covers, and what comes in on them. */
#ifndef XECHOCTL_REACH_H
#define XECHOCTL_REACH_H

#include "xechoctl/devices.h"
#include "xechoctl/draft.h"

/* How far a request gets. Each step includes those before it. */
enum passage {
	PASSAGE_NO_LINK,
	PASSAGE_EXISTS,
	/* Requests come in on the link: it is not a port. */
	PASSAGE_RECEIVES,
	/* As far as PROBE needs. */
	PASSAGE_ACCEPTS,
	PASSAGE_RUNS_CLNP,
	/* There is a NET in its domain. As far as CLNP echo needs. */
	PASSAGE_HAS_NET,
};

struct reach {
	/* The furthest on the links that there are, and a link that has it. */
	enum passage now;
	const struct device *device;
	/* The furthest on any link that could be made. NETs are left aside. */
	enum passage ever;
	/* Links that it would cover by an altname, and in another case. */
	const struct device *by_altname, *by_case;
	/*
	 * A link on which this LINK's "accept off" falls short: a port whose
	 * master accepts, or the member of a VRF, which goes by its own name.
	 */
	const struct device *still_accepted;
	/* A link that cannot carry CLNP, for which this LINK's line says "clnp on". */
	const struct device *without_clnp;
	/* Private. */
	bool surveyed;
};

/* The result points into @devices. Free it with table_free(). */
struct table *reach_survey(const struct table *draft,
			   const struct devices *devices);
/* For a line of that draft which is an allow line or has a LINK. */
const struct reach *reach_of(const struct table *survey,
			     const struct line *line);

#endif
