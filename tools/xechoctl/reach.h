/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Works out, for each LINK in a draft, which links it covers and how far a
 * request on them would get. review.c makes its warnings from the result.
 */
#ifndef XECHOCTL_REACH_H
#define XECHOCTL_REACH_H

#include "xechoctl/devices.h"
#include "xechoctl/draft.h"

/*
 * A passage is how far a request on a link gets towards being answered. Each
 * step includes those before it.
 */
enum passage {
	PASSAGE_NO_LINK,
	PASSAGE_EXISTS,
	/* Requests come in on the link: it is not a port. */
	PASSAGE_RECEIVES,
	/* The link has "accept on", which is all that PROBE needs. */
	PASSAGE_ACCEPTS,
	PASSAGE_RUNS_CLNP,
	/*
	 * The link's domain has a NET too, which is all that CLNP echo needs.
	 */
	PASSAGE_HAS_NET,
};

/* What the survey found for one LINK. */
struct reach {
	/* The furthest passage on any existing link, and a link that has it. */
	enum passage now;
	const struct device *device;
	/*
	 * The furthest passage on any link that could be created under a
	 * matching name. NETs are not considered, so it is at most
	 * PASSAGE_RUNS_CLNP.
	 */
	enum passage ever;
	/*
	 * A link that the LINK would cover if altnames counted, and one that it
	 * would cover if letter case did not. Either may be NULL.
	 */
	const struct device *by_altname, *by_case;
	/*
	 * A link whose requests are accepted although this LINK's "accept off"
	 * seems to apply: a port whose master accepts, or a member of a VRF,
	 * which does not inherit the VRF's settings.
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
/*
 * @line must be in the surveyed draft. The result is sure to exist only for an
 * allow line or a line with a LINK.
 */
const struct reach *reach_of(const struct table *survey,
			     const struct line *line);

#endif
