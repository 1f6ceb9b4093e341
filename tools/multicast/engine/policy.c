// SPDX-License-Identifier: GPL-2.0
/* What the configuration means for one client. */
#include "multicast/wire/group.h"
#include "multicast/engine/policy.h"

const struct rate policy_default_rate = { .cost = SEC, .depth = 5 * SEC };

/* 0.0.0.0/0 and ::/0 are more specific than "any". */
static int specificity(const struct rule *rule)
{
	return rule->from.family == AF_UNSPEC ? -1 : (int)rule->from.bits;
}

static const struct rule *longest_match(const struct rules *rules,
					const union ip_addr *client)
{
	const struct rule *best = NULL;

	for (unsigned int i = 0; i < rules->count; i++) {
		const struct rule *rule = &rules->rule[i];

		if ((!best || specificity(rule) > specificity(best)) &&
		    ip_prefix_contains(&rule->from, client))
			best = rule;
	}
	return best;
}

bool policy_serves(const struct policy *p, const union ip_addr *client)
{
	const struct rule *rule = longest_match(&p->access, client);

	return rule ? rule->allow : !p->has_allow;
}

const struct rate *policy_rate(const struct policy *p,
			       const union ip_addr *client)
{
	const struct rule *rule = longest_match(&p->rates, client);

	return rule ? &rule->rate : &policy_default_rate;
}

const struct ip_prefix *policy_next_range(const struct policy *p,
					  const union ip_addr *client,
					  unsigned int *cursor)
{
	while (*cursor < p->groups.count) {
		const struct rule *rule = &p->groups.rule[(*cursor)++];

		/*
		 * Replies leave from the address that the client reached, so
		 * the group must be of the same IP version.
		 */
		if (rule->range.family == client->sa.sa_family &&
		    ip_prefix_contains(&rule->from, client))
			return &rule->range;
	}
	return NULL;
}

bool policy_has_group(const struct policy *p, const union ip_addr *client,
		      const struct ip_prefix *group)
{
	const struct ip_prefix *range;
	unsigned int cursor = 0;

	while ((range = policy_next_range(p, client, &cursor))) {
		if (group_within(group, range))
			return true;
	}
	return false;
}
