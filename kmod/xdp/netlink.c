// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <net/genetlink.h>

#include "arrival.h"
#include "netlink.h"
#include "routing.h"

static struct genl_family family;

/* Returns an enum xecho_xdp_obstacle, or -ENODEV. */
static int find_obstacle(struct net *net, int ifindex)
{
	struct net_device *dev;
	int obstacle;

	rcu_read_lock();
	dev = dev_get_by_index_rcu(net, ifindex);
	obstacle = dev ? (int)xecho_xdp_link_obstacle(dev) : -ENODEV;
	rcu_read_unlock();
	if (!obstacle && xecho_xdp_ipsec_applies(net))
		return XECHO_XDP_OBSTACLE_IPSEC;
	return obstacle;
}

static int link_get(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *reply;
	void *header;
	int obstacle;

	if (GENL_REQ_ATTR_CHECK(info, XECHO_XDP_A_IFINDEX))
		return -EINVAL;
	obstacle = find_obstacle(genl_info_net(info),
				 nla_get_u32(info->attrs[XECHO_XDP_A_IFINDEX]));
	if (obstacle < 0)
		return obstacle;

	reply = genlmsg_new(nla_total_size(sizeof(u32)), GFP_KERNEL);
	if (!reply)
		return -ENOMEM;
	header = genlmsg_iput(reply, info);
	if (!header || nla_put_u32(reply, XECHO_XDP_A_OBSTACLE, obstacle)) {
		nlmsg_free(reply);
		return -EMSGSIZE;
	}
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

static const struct nla_policy link_policy[] = {
	[XECHO_XDP_A_IFINDEX] = { .type = NLA_U32 },
};

static const struct genl_ops ops[] = {
	{
		.cmd = XECHO_XDP_CMD_LINK_GET,
		.doit = link_get,
		.policy = link_policy,
		.maxattr = ARRAY_SIZE(link_policy) - 1,
	},
};

static struct genl_family family __ro_after_init = {
	.name = XECHO_XDP_FAMILY_NAME,
	.version = XECHO_XDP_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
};

int __init xecho_xdp_nl_init(void)
{
	return genl_register_family(&family);
}

void xecho_xdp_nl_exit(void)
{
	genl_unregister_family(&family);
}
