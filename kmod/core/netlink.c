// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "netlink.h"
#include "transaction.h"

static const struct nla_policy line_change_policy[] = {
	[XECHO_A_TRANSACTION] = { .type = NLA_U32 },
	[XECHO_A_LINE] = NLA_POLICY_NESTED(xecho_nl_line_policy),
};

static const struct nla_policy commit_policy[] = {
	[XECHO_A_TRANSACTION] = { .type = NLA_U32 },
	[XECHO_A_COUNT] = { .type = NLA_U32 },
};

static const struct nla_policy abort_policy[] = {
	[XECHO_A_TRANSACTION] = { .type = NLA_U32 },
};

static const struct nla_policy check_policy[] = {
	[XECHO_A_KIND] = NLA_POLICY_MASK(NLA_U32,
					 XECHO_KINDS_PROBE | XECHO_KIND_CLNP),
	[XECHO_A_FAMILY] = NLA_POLICY_RANGE(NLA_U32, XECHO_AF_IPV4,
					    XECHO_AF_NSAP),
	[XECHO_A_SOURCE] = NLA_POLICY_RANGE(NLA_BINARY, 2, XECHO_NSAP_MAX),
	[XECHO_A_DEV] = { .type = NLA_NUL_STRING, .len = ALTIFNAMSIZ - 1 },
	[XECHO_A_TARGET] = { .type = NLA_NUL_STRING, .len = IFALIASZ - 1 },
	[XECHO_A_TARGET_INDEX] = { .type = NLA_U32 },
	[XECHO_A_TARGET_ADDRESS] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[XECHO_A_TARGET_NSAP] = NLA_POLICY_RANGE(NLA_BINARY, 2, XECHO_NSAP_MAX),
};

#define ATTRS(array) .policy = (array), .maxattr = ARRAY_SIZE(array) - 1

/* An operation without a policy takes no attributes. */
static const struct genl_ops ops[] = {
	{
		.cmd = XECHO_CMD_STATUS_GET,
		.doit = xecho_nl_status_get,
	},
	{
		.cmd = XECHO_CMD_LINE_GET,
		.start = xecho_nl_line_get_start,
		.dumpit = xecho_nl_line_get,
		.done = xecho_nl_line_get_done,
	},
	{
		.cmd = XECHO_CMD_LINE_ADD,
		.doit = xecho_nl_line_change,
		.flags = GENL_UNS_ADMIN_PERM,
		ATTRS(line_change_policy),
	},
	{
		.cmd = XECHO_CMD_LINE_DEL,
		.doit = xecho_nl_line_change,
		.flags = GENL_UNS_ADMIN_PERM,
		ATTRS(line_change_policy),
	},
	{
		.cmd = XECHO_CMD_FLUSH,
		.doit = xecho_nl_flush,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = XECHO_CMD_APPLY_BEGIN,
		.doit = xecho_nl_apply_begin,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = XECHO_CMD_APPLY_COMMIT,
		.doit = xecho_nl_apply_end,
		.flags = GENL_UNS_ADMIN_PERM,
		ATTRS(commit_policy),
	},
	{
		.cmd = XECHO_CMD_APPLY_ABORT,
		.doit = xecho_nl_apply_end,
		.flags = GENL_UNS_ADMIN_PERM,
		ATTRS(abort_policy),
	},
	{
		.cmd = XECHO_CMD_LINK_GET,
		.dumpit = xecho_nl_link_get,
	},
	{
		.cmd = XECHO_CMD_CHECK,
		.doit = xecho_nl_check,
		ATTRS(check_policy),
	},
};

static const struct genl_multicast_group groups[] = {
	{ .name = XECHO_MCGRP_MONITOR },
};

struct genl_family xecho_nl_family __ro_after_init = {
	.name = XECHO_FAMILY_NAME,
	.version = XECHO_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

struct sk_buff *xecho_nl_reply_new(struct genl_info *info)
{
	struct sk_buff *reply = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);

	if (reply && !genlmsg_put_reply(reply, info, &xecho_nl_family, 0,
					info->genlhdr->cmd)) {
		nlmsg_free(reply);
		return NULL;
	}
	return reply;
}

/* Sends @reply; or, if filling it gave @err, frees it. */
int xecho_nl_reply_send(struct sk_buff *reply, struct genl_info *info, int err)
{
	if (err) {
		nlmsg_free(reply);
		return err;
	}
	nlmsg_end(reply, nlmsg_hdr(reply));
	return genlmsg_reply(reply, info);
}

/* A transaction ends with its socket, so a killed apply leaves nothing. */
static int on_socket_closed(struct notifier_block *block, unsigned long event,
			    void *data)
{
	const struct netlink_notify *closed = data;
	struct xecho_net *xn;

	if (event != NETLINK_URELEASE || closed->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;
	xn = xecho_net(closed->net);
	/* Others' sockets need not wait for a commit. */
	if (list_empty(&xn->transactions))
		return NOTIFY_DONE;
	mutex_lock(&xn->mutex);
	xecho_transaction_end(xecho_transaction_find(xn, closed->portid));
	mutex_unlock(&xn->mutex);
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = {
	.notifier_call = on_socket_closed,
};

int __init xecho_nl_init(void)
{
	int err = netlink_register_notifier(&socket_notifier);

	if (err)
		return err;
	err = genl_register_family(&xecho_nl_family);
	if (err)
		netlink_unregister_notifier(&socket_notifier);
	return err;
}

void xecho_nl_exit(void)
{
	genl_unregister_family(&xecho_nl_family);
	netlink_unregister_notifier(&socket_notifier);
}
