// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "events.h"
#include "net.h"
#include "nl_ops.h"
#include "version.h"

static int __init xecho_init(void)
{
	int err;

	err = xecho_net_init();
	if (err)
		return err;
	err = xecho_events_init();
	if (err)
		goto out_net;
	err = xecho_nl_init();
	if (err)
		goto out_events;
	return 0;

out_events:
	xecho_events_exit();
out_net:
	xecho_net_exit();
	return err;
}

static void __exit xecho_exit(void)
{
	xecho_nl_exit();
	/*
	 * A state points to devices without holding them, and relies on the
	 * notifiers to remove those that go. So the states are dropped first.
	 */
	xecho_net_drop_states();
	xecho_events_exit();
	xecho_net_exit();
	/* Links are freed by an RCU callback in this module. */
	rcu_barrier();
}

module_init(xecho_init);
module_exit(xecho_exit);

MODULE_DESCRIPTION("Policy for echo responders");
MODULE_LICENSE("GPL");
MODULE_VERSION(XECHO_VERSION);
