// SPDX-License-Identifier: GPL-2.0
#include "core/lookup.h"

#include "lookup.h"
#include "status.h"

struct probe_result probe_look_up(const struct xecho_state *state,
				  const struct xecho_link *viewer,
				  struct xecho_query query)
{
	struct xecho_match match = xecho_look_up(state, viewer, query);
	struct probe_result result = { PROBE_NO_ERROR };

	if (!match.link)
		return probe_not_found(query);
	if (match.several)
		result.code = PROBE_MULTIPLE;
	else if (query.kind == XECHO_KIND_NEIGHBOR)
		result.flags = probe_neighbor_flags(match.nud);
	else
		result.flags = probe_link_flags(match.link->dev);
	return result;
}
