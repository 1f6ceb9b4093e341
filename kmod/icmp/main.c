// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "core/version.h"

#include "hooks.h"
#include "net.h"
#include "reply.h"

#if !IS_ENABLED(CONFIG_NETFILTER) || !IS_ENABLED(CONFIG_IPV6)
#error "xecho_icmp needs CONFIG_NETFILTER and CONFIG_IPV6"
#endif

static void probe_stop(void *data)
{
	struct probe_responder *responder = data;
	struct net *net = responder->xn->net;

	RCU_INIT_POINTER(probe_net(net)->responder, NULL);
	probe_hooks_review(net);
	probe_responder_free(responder);
}

static void *probe_start(struct xecho_net *xn)
{
	struct probe_responder *responder = probe_responder_new(xn);
	int err;

	if (!responder)
		return ERR_PTR(-ENOMEM);
	rcu_assign_pointer(probe_net(xn->net)->responder, responder);
	err = probe_hooks_review(xn->net);
	if (err) {
		probe_stop(responder);
		return ERR_PTR(err);
	}
	return responder;
}

static const struct xecho_protocol probe_protocol = {
	.id = XECHO_PROTO_PROBE,
	.start = probe_start,
	.stop = probe_stop,
};

static int __init probe_init(void)
{
	int err;

	err = probe_reply_init();
	if (err)
		return err;
	err = probe_hooks_init();
	if (err)
		goto out_reply;
	err = xecho_protocol_register(&probe_protocol);
	if (err)
		goto out_hooks;
	return 0;

out_hooks:
	probe_hooks_exit();
out_reply:
	probe_reply_exit();
	return err;
}

static void __exit probe_exit(void)
{
	xecho_protocol_unregister(&probe_protocol);
	probe_hooks_exit();
	probe_reply_exit();
}

module_init(probe_init);
module_exit(probe_exit);

MODULE_DESCRIPTION("ICMP Extended Echo (PROBE) responder");
MODULE_LICENSE("GPL");
MODULE_VERSION(XECHO_VERSION);
