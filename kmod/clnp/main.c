// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "core/version.h"
#include "clnp/netlink.h"
#include "clnp/start.h"
#include "clnp/table/net.h"

static int __net_init pernet_init(struct net *net)
{
	clnp_clients_init(&clnp_net(net)->clients, &clnp_nl_family);
	clnp_learned_init(&clnp_net(net)->learned);
	return 0;
}

/* The core has stopped the stack by now. */
static void __net_exit pernet_exit(struct net *net)
{
	clnp_learned_destroy(&clnp_net(net)->learned);
	clnp_clients_destroy(&clnp_net(net)->clients);
}

static struct pernet_operations pernet_ops = {
	.init = pernet_init,
	.exit = pernet_exit,
	.id = &clnp_net_id,
	.size = sizeof(struct clnp_net),
};

static int __init clnp_init(void)
{
	int err;

	err = register_pernet_subsys(&pernet_ops);
	if (err)
		return err;
	err = xecho_protocol_register(&clnp_protocol);
	if (err)
		goto out_pernet;
	err = clnp_nl_init();
	if (err)
		goto out_protocol;
	return 0;

out_protocol:
	xecho_protocol_unregister(&clnp_protocol);
out_pernet:
	unregister_pernet_subsys(&pernet_ops);
	return err;
}

static void __exit clnp_exit(void)
{
	/*
	 * Answers are sent as messages of the netlink family, so the protocol
	 * must stop before the family is unregistered.
	 */
	xecho_protocol_unregister(&clnp_protocol);
	clnp_nl_exit();
	unregister_pernet_subsys(&pernet_ops);
}

module_init(clnp_init);
module_exit(clnp_exit);

MODULE_DESCRIPTION("ISO 8473 (CLNP) echo, forwarding and ES-IS");
MODULE_LICENSE("GPL");
MODULE_VERSION(XECHO_VERSION);
