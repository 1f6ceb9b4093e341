// SPDX-License-Identifier: GPL-2.0
/*
 * No cgroup is charged for what a softirq allocates, and the limits of a domain
 * do not restrain a user who can make any number of namespaces. So all
 * unprivileged namespaces share this limit.
 */
#include <linux/sizes.h>
#include <linux/user_namespace.h>

#include "clnp/table/budget.h"

#define UNPRIVILEGED_MAX SZ_32M

static atomic_t taken;

static bool is_unprivileged(const struct clnp_stack *stack)
{
	return stack->xn->net->user_ns != &init_user_ns;
}

bool clnp_budget_take(const struct clnp_stack *stack, unsigned int bytes)
{
	if (!is_unprivileged(stack) ||
	    atomic_add_return(bytes, &taken) <= UNPRIVILEGED_MAX)
		return true;
	atomic_sub(bytes, &taken);
	return false;
}

void clnp_budget_return(const struct clnp_stack *stack, unsigned int bytes)
{
	if (is_unprivileged(stack))
		atomic_sub(bytes, &taken);
}
