// SPDX-License-Identifier: GPL-2.0
#include "core/lookup.h"

#include "lookup.h"
#include "status.h"

static_assert((int)PROBE_ADDRESS_UNKNOWN == XECHO_ADDRESS_UNKNOWN &&
	      (int)PROBE_ADDRESS_IP == XECHO_ADDRESS_IP &&
	      (int)PROBE_ADDRESS_MAC == XECHO_ADDRESS_MAC &&
	      (int)PROBE_ADDRESS_NSAP == XECHO_ADDRESS_NSAP);

struct probe_result probe_look_up(const struct xecho_state *state,
				  const struct xecho_link *viewer,
				  struct probe_query query)
{
	const struct xecho_query asked = {
		.value = query.value,
		.len = query.len, /* or the index */
		.kind = query.kind,
		.address = query.address,
	};
	struct xecho_match match = xecho_look_up(state, viewer, asked);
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
