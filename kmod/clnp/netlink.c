// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <net/sock.h>

#include "clnp/netlink.h"
#include "clnp/nl_learned.h"
#include "clnp/receive/request.h"
#include "clnp/send/notify.h"
#include "clnp/table/address.h"
#include "clnp/table/neighbor.h"
#include "clnp/table/net.h"

#define NSAP NLA_POLICY_RANGE(NLA_BINARY, 2, XECHO_NSAP_MAX)

static const struct nla_policy route_policy[] = {
	[XECHO_CLNP_A_ROUTE_NET] = NSAP,
	[XECHO_CLNP_A_ROUTE_COMPLETE] = { .type = NLA_FLAG },
};

static const struct nla_policy send_policy[] = {
	[XECHO_CLNP_A_COOKIE] = { .type = NLA_U32 },
	[XECHO_CLNP_A_DESTINATION] = NSAP,
	[XECHO_CLNP_A_SOURCE] = NSAP,
	[XECHO_CLNP_A_IFINDEX] = { .type = NLA_U32 },
	[XECHO_CLNP_A_DATA] = { .type = NLA_BINARY },
	[XECHO_CLNP_A_LIFETIME] = NLA_POLICY_MIN(NLA_U8, 1),
	[XECHO_CLNP_A_BY_SELECTOR] = { .type = NLA_FLAG },
	[XECHO_CLNP_A_NO_SEGMENTATION] = { .type = NLA_FLAG },
	[XECHO_CLNP_A_PRIORITY] = NLA_POLICY_MAX(NLA_U8,
						 XECHO_CLNP_PRIORITY_MAX),
	[XECHO_CLNP_A_QOS] = NLA_POLICY_MAX(NLA_U8, XECHO_CLNP_QOS_MAX),
	[XECHO_CLNP_A_RECORD_ROUTE] = { .type = NLA_FLAG },
	[XECHO_CLNP_A_SOURCE_ROUTE] = NLA_POLICY_NESTED(route_policy),
};

static int put_neighbor(struct sk_buff *msg, struct netlink_callback *cb,
			const struct clnp_neighbor *neighbor)
{
	long left = READ_ONCE(neighbor->expires) - jiffies;
	u8 net[CLNP_ADDRESS_SIZE];
	struct net_device *dev;
	void *header;

	dev = dev_get_by_index_rcu(sock_net(msg->sk), neighbor->ifindex);
	if (!dev || left <= 0)
		return 0;
	header = genlmsg_put(msg, NETLINK_CB(cb->skb).portid,
			     cb->nlh->nlmsg_seq, &clnp_nl_family, NLM_F_MULTI,
			     XECHO_CLNP_CMD_NEIGHBOR_GET);
	if (!header)
		return -EMSGSIZE;
	if (clnp_nl_put_address(msg, XECHO_CLNP_A_NET,
				clnp_key_to_net(net, &neighbor->key)) ||
	    nla_put_u32(msg, XECHO_CLNP_A_IFINDEX, neighbor->ifindex) ||
	    nla_put_string(msg, XECHO_CLNP_A_DEV, dev->name) ||
	    nla_put(msg, XECHO_CLNP_A_LLADDR, ETH_ALEN, neighbor->lladdr) ||
	    nla_put_u32(msg, XECHO_CLNP_A_ROLE, neighbor->role) ||
	    nla_put_u32(msg, XECHO_CLNP_A_HOLDING_TIME,
			DIV_ROUND_UP(left, HZ))) {
		genlmsg_cancel(msg, header);
		return -EMSGSIZE;
	}
	genlmsg_end(msg, header);
	return 0;
}

/* How far a dump has come. Like ARP's, it may miss an entry that changes. */
struct dump_cursor {
	unsigned int domain;
	unsigned int bucket;
	unsigned int entry;
};

static int dump_domain(struct sk_buff *msg, struct netlink_callback *cb,
		       const struct clnp_domain *domain, struct dump_cursor *at)
{
	for (; at->bucket < ARRAY_SIZE(domain->neighbors); at->bucket++) {
		const struct hlist_head *head = &domain->neighbors[at->bucket];
		const struct clnp_neighbor *neighbor;
		unsigned int i = 0;

		hlist_for_each_entry_rcu(neighbor, head, hash) {
			if (i++ < at->entry)
				continue;
			if (put_neighbor(msg, cb, neighbor))
				return -EMSGSIZE;
			at->entry++;
		}
		at->entry = 0;
	}
	at->bucket = 0;
	return 0;
}

static int neighbor_get(struct sk_buff *msg, struct netlink_callback *cb)
{
	struct dump_cursor *at = (struct dump_cursor *)cb->ctx;
	const struct clnp_domain *domain;
	struct clnp_stack *stack;
	unsigned int i = 0;

	BUILD_BUG_ON(sizeof(*at) > sizeof(cb->ctx));
	rcu_read_lock();
	stack = rcu_dereference(clnp_net(sock_net(msg->sk))->stack);
	if (!stack)
		goto out;
	list_for_each_entry_rcu(domain, &stack->domains, list) {
		if (i++ < at->domain)
			continue;
		if (dump_domain(msg, cb, domain, at))
			break;
		at->domain++;
	}
out:
	rcu_read_unlock();
	return msg->len;
}

/* In these two, @stack is NULL where CLNP does not run. */
static int put_counter(struct sk_buff *msg, const struct clnp_stack *stack,
		       enum xecho_clnp_stat stat)
{
	struct nlattr *nest = nla_nest_start(msg, XECHO_CLNP_A_COUNTER);
	u64 sum = 0;
	int cpu;

	if (stack)
		for_each_possible_cpu(cpu)
			sum += local64_read(
				&per_cpu_ptr(stack->stats, cpu)->count[stat]);
	if (!nest || nla_put_u32(msg, XECHO_CLNP_A_COUNTER_STAT, stat) ||
	    nla_put_u64_64bit(msg, XECHO_CLNP_A_COUNTER_VALUE, sum,
			      XECHO_CLNP_A_COUNTER_PAD))
		return -EMSGSIZE;
	nla_nest_end(msg, nest);
	return 0;
}

static int put_status(struct sk_buff *msg, const struct clnp_stack *stack)
{
	unsigned int links = 0, neighbors = 0, bytes = 0, i;
	const struct clnp_domain *domain;

	if (stack) {
		links = READ_ONCE(stack->port_count);
		list_for_each_entry_rcu(domain, &stack->domains, list) {
			for (i = 0; i < CLNP_POOL_COUNT; i++)
				neighbors += READ_ONCE(domain->learned[i]);
			bytes += READ_ONCE(domain->reassembly_bytes);
		}
	}
	for (i = 0; i < CLNP_STAT_COUNT; i++)
		if (put_counter(msg, stack, i))
			return -EMSGSIZE;
	if (nla_put_u32(msg, XECHO_CLNP_A_LINKS, links) ||
	    nla_put_u32(msg, XECHO_CLNP_A_NEIGHBORS, neighbors) ||
	    nla_put_u32(msg, XECHO_CLNP_A_REASSEMBLY_BYTES, bytes))
		return -EMSGSIZE;
	return 0;
}

static int status_get(struct sk_buff *request, struct genl_info *info)
{
	struct sk_buff *msg = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	struct clnp_net *cn = clnp_net(genl_info_net(info));
	int err = -EMSGSIZE;
	void *header;

	if (!msg)
		return -ENOMEM;
	header = genlmsg_put_reply(msg, info, &clnp_nl_family, 0,
				   XECHO_CLNP_CMD_STATUS_GET);
	if (header && !nla_put_u32(msg, XECHO_CLNP_A_CLIENTS,
				   READ_ONCE(cn->clients.count))) {
		rcu_read_lock();
		err = put_status(msg, rcu_dereference(cn->stack));
		rcu_read_unlock();
	}
	if (err) {
		nlmsg_free(msg);
		return err;
	}
	genlmsg_end(msg, header);
	return genlmsg_reply(msg, info);
}

static int learned_get(struct sk_buff *msg, struct netlink_callback *cb)
{
	return clnp_nl_learned_get(msg, cb, &clnp_nl_family);
}

/* An operation without a policy takes no attributes. */
static const struct genl_ops ops[] = {
	{
		.cmd = XECHO_CLNP_CMD_SEND,
		.doit = clnp_nl_send,
		.policy = send_policy,
		.maxattr = ARRAY_SIZE(send_policy) - 1,
	},
	{
		.cmd = XECHO_CLNP_CMD_NEIGHBOR_GET,
		.dumpit = neighbor_get,
	},
	{
		.cmd = XECHO_CLNP_CMD_STATUS_GET,
		.doit = status_get,
	},
	{
		.cmd = XECHO_CLNP_CMD_LEARNED_SET,
		.doit = clnp_nl_learned_set,
		.policy = clnp_nl_learned_policy,
		.maxattr = ARRAY_SIZE(clnp_nl_learned_policy) - 1,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = XECHO_CLNP_CMD_LEARNED_GET,
		.dumpit = learned_get,
	},
};

struct genl_family clnp_nl_family __ro_after_init = {
	.name = XECHO_CLNP_FAMILY_NAME,
	.version = XECHO_CLNP_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
};

static int on_socket_closed(struct notifier_block *block, unsigned long event,
			    void *data)
{
	const struct netlink_notify *closed = data;
	struct clnp_net *cn;

	if (event != NETLINK_URELEASE || closed->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;
	cn = clnp_net(closed->net);
	clnp_client_close(&cn->clients, closed->portid);
	clnp_learned_close(&cn->learned, closed->portid);
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = {
	.notifier_call = on_socket_closed,
};

int __init clnp_nl_init(void)
{
	int err = netlink_register_notifier(&socket_notifier);

	if (err)
		return err;
	err = genl_register_family(&clnp_nl_family);
	if (err)
		netlink_unregister_notifier(&socket_notifier);
	return err;
}

void clnp_nl_exit(void)
{
	genl_unregister_family(&clnp_nl_family);
	netlink_unregister_notifier(&socket_notifier);
}
