// SPDX-License-Identifier: GPL-2.0
#include "net.h"
#include "netlink.h"
#include "nl_change.h"
#include "nl_check.h"
#include "nl_line.h"
#include "nl_ops.h"
#include "nl_query.h"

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

/* A transaction ends with its socket, so a killed apply leaves nothing. */
static int on_socket_closed(struct notifier_block *block, unsigned long event,
			    void *data)
{
	const struct netlink_notify *closed = data;
	struct xecho_net *xn;

	if (event != NETLINK_URELEASE || closed->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;
	xn = xecho_net(closed->net);
	/*
	 * Every generic netlink socket comes here when it closes. With no
	 * transaction open, it need not wait for the mutex, which a commit may
	 * hold.
	 */
	if (list_empty(&xn->transactions.open))
		return NOTIFY_DONE;
	mutex_lock(&xn->mutex);
	xecho_transaction_end(
		xecho_transaction_find(&xn->transactions, closed->portid));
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
	xecho_nl_family.ops = ops;
	xecho_nl_family.n_ops = ARRAY_SIZE(ops);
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
