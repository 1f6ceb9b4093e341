// SPDX-License-Identifier: GPL-2.0
/* Deliberate bugs, to show that the test runner notices them. For guests only. */

#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

static char *bug = "";
module_param(bug, charp, 0);
MODULE_PARM_DESC(bug, "warn, oops, use-after-free or leak");

static int use_after_free(void)
{
	char *block = kzalloc(64, GFP_KERNEL), *stale = block;

	if (!block)
		return -ENOMEM;
	OPTIMIZER_HIDE_VAR(stale);
	kfree(block);
	(void)READ_ONCE(*stale);
	return 0;
}

static int leak(void)
{
	/* Several, since a stale copy of an address can hide one. */
	for (int i = 0; i < 32; i++) {
		char *block = kzalloc(64, GFP_KERNEL);

		if (!block)
			return -ENOMEM;
		barrier_data(block);
	}
	return 0;
}

static int __init planted_init(void)
{
	WARN_ON(!strcmp(bug, "warn"));
	BUG_ON(!strcmp(bug, "oops"));
	if (!strcmp(bug, "use-after-free"))
		return use_after_free();
	if (!strcmp(bug, "leak"))
		return leak();
	return 0;
}
module_init(planted_init);

static void __exit planted_exit(void)
{
}
module_exit(planted_exit);

MODULE_DESCRIPTION("Deliberate bugs for the xecho test runner");
MODULE_LICENSE("GPL");
