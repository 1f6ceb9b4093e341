// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "core/version.h"

#include "kfunc.h"
#include "netlink.h"
#include "routing.h"

static int __init xecho_xdp_init(void)
{
	int err = xecho_xdp_routing_init();

	if (err)
		return err;
	/* No program can call the function until this one has returned 0. */
	err = xecho_xdp_kfunc_init() ?: xecho_xdp_nl_init();
	if (err)
		xecho_xdp_routing_exit();
	return err;
}

static void __exit xecho_xdp_exit(void)
{
	xecho_xdp_nl_exit();
	xecho_xdp_routing_exit();
}

module_init(xecho_xdp_init);
module_exit(xecho_xdp_exit);

MODULE_DESCRIPTION("PROBE and CLNP echo responders for XDP");
MODULE_LICENSE("GPL");
MODULE_VERSION(XECHO_VERSION);
