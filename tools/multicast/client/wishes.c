// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "multicast/client/wishes.h"

/*
 * Asked for the wildcard prefix alone, a server could offer a group of the
 * wrong kind. A join for one source works in any range, so the SSM lists end
 * with the wildcard. An ASM join must never get an SSM group, so the ASM lists
 * have no wildcard.
 */
static const struct {
	bool any_source;
	struct ip_prefix prefix;
} defaults[] = {
	{ false, { AF_INET, 8, { 232 } } },
	{ false, { AF_INET, 0, { 0 } } },
	{ false, { AF_INET6, 32, { 0xff, 0x3e } } },
	{ false, { AF_INET6, 12, { 0xff, 0x30 } } },
	{ false, { AF_INET6, 0, { 0 } } },
	{ true, { AF_INET, 6, { 236 } } },
	{ true, { AF_INET, 7, { 234 } } },
	{ true, { AF_INET, 8, { 233 } } },
	{ true, { AF_INET, 5, { 224 } } },
	{ true, { AF_INET6, 12, { 0xff, 0x70 } } },
	{ true, { AF_INET6, 11, { 0xff, 0x00 } } },
};

struct ip_prefix wishes_own_group(const struct mping *m, int family)
{
	const struct ip_prefix *usual = group_default(family, m->any_source);

	if (!m->prefix_count || group_within(usual, &m->prefixes[0]))
		return *usual;
	return group_pick(&m->prefixes[0], group_v1_suffix(family));
}

void wishes_list(const struct mping *m, int family, struct mp_msg *init)
{
	init->has |= MP_BIT(PREFIX);
	/* One socket hears all the peers of a mesh, so they share one group. */
	if (m->mesh) {
		init->prefix_count = 1;
		init->prefixes[0] = wishes_own_group(m, family);
		return;
	}
	init->prefix_count = m->prefix_count;
	memcpy(init->prefixes, m->prefixes, sizeof(init->prefixes));
	for (size_t i = 0; !m->prefix_count && i < ARRAY_SIZE(defaults); i++) {
		if (defaults[i].any_source == m->any_source &&
		    defaults[i].prefix.family == family)
			init->prefixes[init->prefix_count++] =
				defaults[i].prefix;
	}
}

bool wishes_allow(const struct mping *m, int family,
		  const struct ip_prefix *group)
{
	struct mp_msg init = { 0 };

	if (!group_is_multicast(group))
		return false;
	wishes_list(m, family, &init);
	for (unsigned int i = 0; i < init.prefix_count; i++) {
		if (group_within(group, &init.prefixes[i]) &&
		    (!group_is_reserved(group) ||
		     group_is_single(&init.prefixes[i])))
			return true;
	}
	return false;
}
