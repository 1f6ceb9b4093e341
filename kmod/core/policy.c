// SPDX-License-Identifier: GPL-2.0
#include <linux/cpumask.h>
#include <linux/export.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "policy.h"

const char xecho_default_label[XECHO_LABEL_SIZE] = "default";
EXPORT_SYMBOL_GPL(xecho_default_label);

struct xecho_policy *xecho_policy_alloc(u32 line_count)
{
	struct xecho_policy *policy;

	policy = kvzalloc(struct_size(policy, lines, line_count), XECHO_GFP);
	if (!policy)
		return NULL;
	refcount_set(&policy->users, 1);
	policy->line_count = line_count;
	policy->rate_total = XECHO_DEFAULT_RATE_TOTAL;
	policy->rate_per_source = XECHO_DEFAULT_RATE_PER_SOURCE;
	policy->clnp.request_selector = XECHO_DEFAULT_REQUEST_SELECTOR;
	policy->clnp.reply_selector = XECHO_DEFAULT_REPLY_SELECTOR;
	return policy;
}

struct xecho_policy *xecho_policy_get(struct xecho_policy *policy)
{
	refcount_inc(&policy->users);
	return policy;
}

void xecho_policy_put(struct xecho_policy *policy)
{
	if (!policy || !refcount_dec_and_test(&policy->users))
		return;
	kvfree(policy->hits);
	kvfree(policy->scopes);
	kvfree(policy);
}

static int cmp_prefix(const void *a, const void *b)
{
	return xecho_prefix_cmp(a, b);
}

static u32 drop_repeats(struct xecho_prefix *sorted, u32 count)
{
	u32 i, kept = 1;

	for (i = 1; i < count; i++)
		if (!xecho_prefix_equal(&sorted[i], &sorted[kept - 1]))
			sorted[kept++] = sorted[i];
	return kept;
}

/* One scope for "*", and one for each other name or pattern in a line. */
static int make_scopes(struct xecho_policy *policy)
{
	struct xecho_prefix *names;
	u32 i, count = policy->line_count + 1;

	names = kvcalloc(count, sizeof(*names), XECHO_GFP);
	if (!names)
		return -ENOMEM;
	for (i = 1; i < count; i++)
		xecho_name_prefix(&names[i], policy->lines[i - 1].dev,
				  policy->lines[i - 1].wildcard);
	/* Most repeats are adjacent already, which leaves little to sort. */
	count = drop_repeats(names, count);
	sort(names, count, sizeof(*names), cmp_prefix, NULL);
	count = drop_repeats(names, count);

	policy->scopes = kvcalloc(count, sizeof(*policy->scopes), XECHO_GFP);
	for (i = 0; policy->scopes && i < count; i++) {
		struct xecho_scope *scope = &policy->scopes[i];

		scope->node.prefix = names[i];
		xecho_table_append(&policy->scope_table, &scope->node,
				   sizeof(*scope));
	}
	kvfree(names);
	return policy->scopes ? 0 : -ENOMEM;
}

static u32 find_scope(const struct xecho_policy *policy,
		      const char name[IFNAMSIZ], bool wildcard)
{
	const struct xecho_node *node;
	struct xecho_prefix key;

	xecho_name_prefix(&key, name, wildcard);
	node = xecho_table_match(&policy->scope_table, &key);
	return (const struct xecho_scope *)node - policy->scopes;
}

static void append(struct xecho_table *table, struct xecho_line *line)
{
	xecho_table_append(table, &line->node, sizeof(*line));
}

static void compile_line(struct xecho_policy *policy, struct xecho_line *line)
{
	struct xecho_scope *scope;

	line->scope = find_scope(policy, line->dev, line->wildcard);
	scope = &policy->scopes[line->scope];
	scope->exact = !line->wildcard;

	switch (line->type) {
	case XECHO_LINE_TYPE_PROBE:
		policy->wanted[XECHO_PROTO_PROBE] = line->value.enabled;
		break;
	case XECHO_LINE_TYPE_RATE:
		policy->rate_total = line->value.rate.total;
		policy->rate_per_source = line->value.rate.per_source ?:
						  line->value.rate.total;
		break;
	case XECHO_LINE_TYPE_LINK:
		scope->line = line;
		if (line->value.link.settings.on & XECHO_CLNP)
			policy->wanted[XECHO_PROTO_CLNP] = true;
		if (line->value.link.settings.on & XECHO_BY_DESCRIPTION)
			policy->descriptions = true;
		if (line->parts & XECHO_DOMAIN)
			policy->labels = true;
		if (line->parts & (XECHO_ACCEPT | XECHO_DOMAIN) &&
		    xecho_line_names_dev(line))
			policy->links_differ = true;
		break;
	case XECHO_LINE_TYPE_ALLOW:
		line->counter = policy->rule_count++;
		if (!line->counter)
			policy->rules = line;
		append(&scope->rules[line->family], line);
		if (line->parts & XECHO_KINDS_PROBE &&
		    xecho_line_names_dev(line))
			policy->links_differ = true;
		break;
	case XECHO_LINE_TYPE_CLNP_FORWARDING:
		policy->clnp.forwarding = line->value.enabled;
		break;
	case XECHO_LINE_TYPE_CLNP_SELECTORS:
		policy->clnp.request_selector = line->value.selectors.request;
		policy->clnp.reply_selector = line->value.selectors.reply;
		break;
	case XECHO_LINE_TYPE_CLNP_NET:
		append(&policy->clnp.nets, line);
		break;
	case XECHO_LINE_TYPE_CLNP_NEIGHBOR:
		append(&policy->clnp.neighbors, line);
		break;
	case XECHO_LINE_TYPE_CLNP_ROUTE:
		append(&policy->clnp.routes, line);
		break;
	}
}

/*
 * Puts a clnp-net line at the head of its scope's chain. It is called from the
 * last line to the first, so each chain ends up in ascending order.
 */
static void chain_net(struct xecho_policy *policy, struct xecho_line *line)
{
	struct xecho_scope *scope = &policy->scopes[line->scope];

	line->next_net = scope->nets ? scope->nets - line : 0;
	scope->nets = line;
}

/* A parent sorts before its children, so its settings are final by now. */
static void inherit_settings(struct xecho_scope *scope)
{
	const struct xecho_scope *parent = xecho_scope_parent(scope);
	const struct xecho_line *line = scope->line;

	if (parent)
		scope->settings = parent->settings;
	else
		xecho_settings_init(&scope->settings);
	scope->label = parent ? parent->label : xecho_default_label;
	if (!line)
		return;
	xecho_settings_copy(&scope->settings, &line->value.link.settings,
			    line->parts);
	if (line->parts & XECHO_DOMAIN)
		scope->label = line->value.link.domain;
}

int xecho_policy_compile(struct xecho_policy *policy)
{
	const size_t per_cache_line = SMP_CACHE_BYTES / sizeof(local64_t);
	u32 i;

	if (make_scopes(policy))
		return -ENOMEM;
	for (i = 0; i < policy->line_count; i++) {
		compile_line(policy, &policy->lines[i]);
		cond_resched();
	}
	for (i = policy->line_count; i--;)
		if (policy->lines[i].type == XECHO_LINE_TYPE_CLNP_NET)
			chain_net(policy, &policy->lines[i]);
	for (i = 0; i < policy->scope_table.count; i++)
		inherit_settings(&policy->scopes[i]);

	/*
	 * The per-CPU allocator gives at most 32 KiB at a time, so the counters
	 * are one plain block with a row for each CPU. A spare cache line in
	 * each row keeps the CPUs apart, however the block is aligned.
	 */
	policy->hits_row = policy->rule_count + per_cache_line;
	policy->hits = kvcalloc(nr_cpu_ids + 1,
				policy->hits_row * sizeof(local64_t),
				XECHO_GFP);
	return policy->hits ? 0 : -ENOMEM;
}

/* The scope of the link called @name. */
const struct xecho_scope *xecho_policy_scope(const struct xecho_policy *policy,
					     const char name[IFNAMSIZ])
{
	return &policy->scopes[find_scope(policy, name, false)];
}

/* The link line that decides @setting, or NULL if the default holds. */
const struct xecho_line *xecho_scope_setter(const struct xecho_scope *scope,
					    unsigned int setting)
{
	for (; scope; scope = xecho_scope_parent(scope))
		if (scope->line && scope->line->parts & setting)
			return scope->line;
	return NULL;
}

u64 xecho_policy_hits(const struct xecho_policy *policy,
		      const struct xecho_line *rule)
{
	unsigned int row;
	u64 sum = 0;

	for (row = 0; row <= nr_cpu_ids; row++)
		sum += local64_read(xecho_policy_counter(policy, rule, row));
	return sum;
}

/*
 * Each allow line that was also in @old starts from the count that it had
 * there.
 */
void xecho_policy_carry_hits(struct xecho_policy *policy,
			     const struct xecho_policy *old)
{
	u32 i = 0, j = 0;

	while (i < policy->rule_count && j < old->rule_count) {
		const struct xecho_line *rule = &policy->rules[i];
		int order = xecho_line_cmp(rule, &old->rules[j]);

		if (!order)
			local64_set(xecho_policy_counter(policy, rule,
							 nr_cpu_ids),
				    xecho_policy_hits(old, &old->rules[j]));
		i += order <= 0;
		j += order >= 0;
		cond_resched();
	}
}
