// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/domain.h"

struct clnp_domain *clnp_domain_find(struct clnp_stack *stack,
				     const struct xecho_domain *id)
{
	struct clnp_domain *domain;

	list_for_each_entry_rcu(domain, &stack->domains, list,
				lockdep_rtnl_is_held())
		if (xecho_same_domain(&domain->id, id))
			return domain;
	return NULL;
}
