/* SPDX-License-Identifier: GPL-2.0 */
/* A policy being edited: a sorted set of lines that no packet sees. */
#ifndef _XECHO_DRAFT_H
#define _XECHO_DRAFT_H

#include <linux/rbtree.h>

#include "policy.h"

#define XECHO_MAX_LINES 262144

struct xecho_draft {
	struct rb_root lines;
	u32 count;
};

int xecho_draft_add(struct xecho_draft *draft, const struct xecho_line *line);
int xecho_draft_del(struct xecho_draft *draft, const struct xecho_line *line);
int xecho_draft_load(struct xecho_draft *draft,
		     const struct xecho_policy *policy);
struct xecho_policy *xecho_draft_compile(const struct xecho_draft *draft);
void xecho_draft_clear(struct xecho_draft *draft);

#endif /* _XECHO_DRAFT_H */
