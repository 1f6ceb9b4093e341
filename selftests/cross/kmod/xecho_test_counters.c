// SPDX-License-Identifier: GPL-2.0
/*
 * No test can send 2^32 requests. Loading this module adds a number to every
 * counter of the initial namespace instead, while no packet is on its way.
 */
#include <linux/module.h>

#include "clnp/table/stack.h"
#include "core/net.h"

static unsigned long long add;
module_param(add, ullong, 0);
MODULE_PARM_DESC(add, "What to add to each counter");

static void advance_core(const struct xecho_state *state, int cpu)
{
	struct xecho_stats *stats = per_cpu_ptr(state->stats, cpu);
	const struct xecho_policy *policy = state->policy;
	const struct xecho_link *link;
	unsigned int i, j;

	for (i = 0; i < XECHO_PROTO_COUNT; i++)
		for (j = 0; j < XECHO_VERDICT_COUNT; j++)
			local64_add(add,
				    &stats->requests[XECHO_PATH_STACK][i][j]);
	for (i = 0; i < policy->rule_count; i++)
		local64_add(add, xecho_policy_counter(policy, &policy->rules[i],
						      cpu));
	list_for_each_entry(link, &state->links, list) {
		local64_add(add,
			    &per_cpu_ptr(link->stats->counters, cpu)->answered);
		local64_add(add,
			    &per_cpu_ptr(link->stats->counters, cpu)->silent);
	}
}

static void advance_clnp(const struct clnp_stack *stack, int cpu)
{
	unsigned int i;

	for (i = 0; i < CLNP_STAT_COUNT; i++)
		local64_add(add, &per_cpu_ptr(stack->stats, cpu)->count[i]);
}

static int __init counters_init(void)
{
	struct xecho_net *xn = xecho_net(&init_net);
	int err = -ENOENT;

	rtnl_lock();
	if (xn->running[XECHO_PROTO_CLNP]) {
		int cpu = get_cpu();

		advance_core(xecho_net_state(xn), cpu);
		advance_clnp(xn->running[XECHO_PROTO_CLNP], cpu);
		put_cpu();
		err = 0;
	}
	rtnl_unlock();
	return err;
}

static void __exit counters_exit(void)
{
}

module_init(counters_init);
module_exit(counters_exit);

MODULE_DESCRIPTION("Advances the counters, for xecho's selftests");
MODULE_LICENSE("GPL");
