// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>

#include "core/version.h"

#include "route.h"

#if !IS_ENABLED(CONFIG_NETFILTER) || !IS_ENABLED(CONFIG_IPV6)
#error "xecho_icmp needs CONFIG_NETFILTER and CONFIG_IPV6"
#endif

/* Last, so that the input firewall has had its say. */
static const struct nf_hook_ops hooks[] = {
	{
		.hook = probe_ipv4_recognise,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = NF_IP_PRI_LAST,
	},
	{
		.hook = probe_ipv6_recognise,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = NF_IP6_PRI_LAST,
	},
};

/* Also for a start that failed: one hook may have been live for a moment. */
static void responder_free(struct probe_responder *responder)
{
	int cpu;

	synchronize_net();
	for_each_possible_cpu(cpu) {
		struct probe_routes *routes = per_cpu_ptr(responder->routes,
							  cpu);

		dst_release(routes->ipv4.dst);
		dst_release(routes->ipv6.dst);
	}
	free_percpu(responder->routes);
	kfree(responder);
}

static void *probe_start(struct xecho_net *xn)
{
	struct probe_responder *responder;
	int i, err;

	responder = kzalloc(sizeof(*responder), XECHO_GFP);
	if (!responder)
		return ERR_PTR(-ENOMEM);
	responder->routes = alloc_percpu_gfp(struct probe_routes, XECHO_GFP);
	if (!responder->routes) {
		kfree(responder);
		return ERR_PTR(-ENOMEM);
	}
	responder->xn = xn;
	responder->uid = sock_net_uid(xn->net, NULL);
	for (i = 0; i < ARRAY_SIZE(hooks); i++) {
		responder->hooks[i] = hooks[i];
		responder->hooks[i].priv = responder;
	}
	err = nf_register_net_hooks(xn->net, responder->hooks,
				    ARRAY_SIZE(hooks));
	if (err) {
		responder_free(responder);
		return ERR_PTR(err);
	}
	return responder;
}

static void probe_stop(void *data)
{
	struct probe_responder *responder = data;

	nf_unregister_net_hooks(responder->xn->net, responder->hooks,
				ARRAY_SIZE(hooks));
	responder_free(responder);
}

static const struct xecho_protocol probe_protocol = {
	.id = XECHO_PROTO_PROBE,
	.start = probe_start,
	.stop = probe_stop,
};

static int __init probe_init(void)
{
	return xecho_protocol_register(&probe_protocol);
}

static void __exit probe_exit(void)
{
	xecho_protocol_unregister(&probe_protocol);
}

module_init(probe_init);
module_exit(probe_exit);

MODULE_DESCRIPTION("ICMP Extended Echo (PROBE) responder");
MODULE_LICENSE("GPL");
MODULE_VERSION(XECHO_VERSION);
