/* SPDX-License-Identifier: GPL-2.0 */
/* A compiled policy. Nothing in it changes but the counters. */
#ifndef _XECHO_POLICY_H
#define _XECHO_POLICY_H

#include <linux/refcount.h>
#include <asm/local64.h>

#include "gfp.h"
#include "line.h"

#define XECHO_PROTO_COUNT (XECHO_PROTO_CLNP + 1)

/*
 * Each link name or pattern in the policy has a scope, which holds its lines
 * and settings. A link belongs to the most specific scope that matches its
 * name. A scope's parents are the less specific patterns, ending with "*".
 */
struct xecho_scope {
	struct xecho_node node;
	/* The allow lines with exactly this dev, by enum xecho_af. */
	struct xecho_table rules[XECHO_AF_NSAP + 1];
	/* The link line with exactly this dev, or NULL. */
	const struct xecho_line *line;
	/* The lowest clnp-net line with exactly this dev, or NULL. */
	const struct xecho_line *nets;
	/* These two include what the scope inherits from its parents. */
	const char *label;
	struct xecho_settings settings;
	/* The scope is for one whole name, and not for a pattern. */
	bool exact;
};

struct xecho_policy {
	/* Which protocols the policy switches on. */
	bool wanted[XECHO_PROTO_COUNT];
	/* Some line has by-description on. */
	bool descriptions;
	/* Some line gives a domain. */
	bool labels;
	/* The answer to a PROBE request can depend on the link it came in on. */
	bool links_differ;
	/* Answers a second; a total of 0 is no limit. */
	u32 rate_total;
	u32 rate_per_source;
	struct {
		bool forwarding;
		u8 request_selector;
		u8 reply_selector;
		/*
		 * Tables of struct xecho_line. A prefix may appear several
		 * times, once for each dev.
		 */
		struct xecho_table nets;
		struct xecho_table neighbors;
		struct xecho_table routes;
	} clnp;

	struct xecho_scope *scopes;
	struct xecho_table scope_table;

	/* The allow lines, which are also called rules. */
	const struct xecho_line *rules;
	u32 rule_count;
	/*
	 * How many requests each rule has permitted. There is a row of counters
	 * for each CPU, and a last row for the counts carried over from earlier
	 * policies.
	 */
	local64_t *hits;
	size_t hits_row;

	u64 generation;
	refcount_t users;
	u32 line_count;
	struct xecho_line lines[];
};

extern const char xecho_default_label[XECHO_LABEL_SIZE];

/* The line with the longest prefix that covers @address, or NULL. */
static __always_inline const struct xecho_line *
xecho_line_match(const struct xecho_table *lines,
		 const struct xecho_prefix *address)
{
	return (const struct xecho_line *)xecho_table_match(lines, address);
}

static inline const struct xecho_line *
xecho_next_net(const struct xecho_line *net)
{
	return net->next_net ? net + net->next_net : NULL;
}

static inline const struct xecho_scope *
xecho_scope_parent(const struct xecho_scope *scope)
{
	return (const struct xecho_scope *)scope->node.parent;
}

/*
 * The allow line that gives @source one of @kinds, or NULL. Of several, the
 * most specific dev wins, and then the longest prefix.
 */
static __always_inline const struct xecho_line *
xecho_scope_rule(const struct xecho_scope *scope, enum xecho_af family,
		 const struct xecho_prefix *source, unsigned int kinds)
{
	const struct xecho_line *rule;

	do {
		rule = xecho_line_match(&scope->rules[family], source);
		for (; rule; rule = xecho_line_parent(rule))
			if (rule->parts & kinds)
				return rule;
		rule = scope->rules[XECHO_AF_ANY].first;
		if (rule && rule->parts & kinds)
			return rule;
		scope = xecho_scope_parent(scope);
	} while (scope);
	return NULL;
}

static inline local64_t *xecho_policy_counter(const struct xecho_policy *policy,
					      const struct xecho_line *rule,
					      unsigned int row)
{
	return &policy->hits[row * policy->hits_row + rule->counter];
}

/* The caller fills in the lines, sorted by xecho_line_cmp(), and compiles. */
struct xecho_policy *xecho_policy_alloc(u32 line_count);
int xecho_policy_compile(struct xecho_policy *policy);
struct xecho_policy *xecho_policy_get(struct xecho_policy *policy);
void xecho_policy_put(struct xecho_policy *policy);

const struct xecho_scope *xecho_policy_scope(const struct xecho_policy *policy,
					     const char name[IFNAMSIZ]);
const struct xecho_line *xecho_scope_setter(const struct xecho_scope *scope,
					    unsigned int setting);
u64 xecho_policy_hits(const struct xecho_policy *policy,
		      const struct xecho_line *rule);
void xecho_policy_carry_hits(struct xecho_policy *policy,
			     const struct xecho_policy *old);

#endif /* _XECHO_POLICY_H */
