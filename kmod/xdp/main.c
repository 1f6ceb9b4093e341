// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "core/version.h"

#include "clnp.h"
#include "kfunc.h"
#include "netlink.h"
#include "routing.h"

static void free_tables(void)
{
	xecho_xdp_clnp_exit();
	xecho_xdp_routing_exit();
}

static int __init xecho_xdp_init(void)
{
	int err = xecho_xdp_routing_init() ?: xecho_xdp_clnp_init();

	/*
	 * No program can call the kfunc until this function has returned 0, so
	 * it is safe to free the tables after a failure.
	 */
	if (!err)
		err = xecho_xdp_kfunc_init() ?: xecho_xdp_nl_init();
	if (err)
		free_tables();
	return err;
}

static void __exit xecho_xdp_exit(void)
{
	xecho_xdp_nl_exit();
	free_tables();
}

module_init(xecho_xdp_init);
module_exit(xecho_xdp_exit);

MODULE_DESCRIPTION("PROBE and CLNP echo responders for XDP");
MODULE_LICENSE("GPL");
MODULE_VERSION(XECHO_VERSION);
