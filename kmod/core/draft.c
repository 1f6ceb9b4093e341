// SPDX-License-Identifier: GPL-2.0
#include <linux/sched.h>
#include <linux/slab.h>

#include "draft.h"

struct entry {
	struct rb_node node;
	struct xecho_line line;
};

#define to_entry(rb) rb_entry(rb, struct entry, node)

static int entry_cmp(const void *line, const struct rb_node *node)
{
	return xecho_line_cmp(line, &to_entry(node)->line);
}

static bool entry_less(struct rb_node *a, const struct rb_node *b)
{
	return entry_cmp(&to_entry(a)->line, b) < 0;
}

/* Returns -ENOSPC past XECHO_MAX_LINES. */
int xecho_draft_add(struct xecho_draft *draft, const struct xecho_line *line)
{
	struct rb_node *found = rb_find(line, &draft->lines, entry_cmp);
	struct entry *entry;

	if (found) {
		xecho_line_merge(&to_entry(found)->line, line);
		return 0;
	}
	if (draft->count == XECHO_MAX_LINES)
		return -ENOSPC;
	entry = kmalloc(sizeof(*entry), XECHO_GFP);
	if (!entry)
		return -ENOMEM;
	entry->line = *line;
	rb_add(&entry->node, &draft->lines, entry_less);
	draft->count++;
	return 0;
}

int xecho_draft_del(struct xecho_draft *draft, const struct xecho_line *line)
{
	struct rb_node *found = rb_find(line, &draft->lines, entry_cmp);

	if (!found || !xecho_line_take_back(&to_entry(found)->line, line))
		return -ENOENT;
	if (!to_entry(found)->line.parts) {
		rb_erase(found, &draft->lines);
		kfree(to_entry(found));
		draft->count--;
	}
	return 0;
}

int xecho_draft_load(struct xecho_draft *draft,
		     const struct xecho_policy *policy)
{
	int err = 0;
	u32 i;

	for (i = 0; i < policy->line_count && !err; i++) {
		err = xecho_draft_add(draft, &policy->lines[i]);
		cond_resched();
	}
	return err;
}

/* Returns NULL when out of memory. */
struct xecho_policy *xecho_draft_compile(const struct xecho_draft *draft)
{
	struct xecho_policy *policy = xecho_policy_alloc(draft->count);
	struct rb_node *node;
	u32 i = 0;

	if (!policy)
		return NULL;
	for (node = rb_first(&draft->lines); node; node = rb_next(node)) {
		policy->lines[i++] = to_entry(node)->line;
		cond_resched();
	}
	if (xecho_policy_compile(policy)) {
		xecho_policy_put(policy);
		return NULL;
	}
	return policy;
}

void xecho_draft_clear(struct xecho_draft *draft)
{
	struct entry *entry, *next;

	rbtree_postorder_for_each_entry_safe(entry, next, &draft->lines, node)
	{
		kfree(entry);
		cond_resched();
	}
	*draft = (struct xecho_draft){};
}
