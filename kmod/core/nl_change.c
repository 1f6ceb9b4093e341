// SPDX-License-Identifier: GPL-2.0
#include "net.h"
#include "netlink.h"
#include "nl_change.h"
#include "nl_line.h"

static void notify(struct genl_info *info, const struct xecho_policy *policy,
		   const struct xecho_line *line)
{
	struct sk_buff *skb = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	struct net *net = genl_info_net(info);
	void *header = NULL;

	if (skb)
		header = genlmsg_put(skb, 0, 0, &xecho_nl_family, 0,
				     XECHO_CMD_CHANGE_NTF);
	if (!header ||
	    nla_put_u64_64bit(skb, XECHO_A_GENERATION, policy->generation,
			      XECHO_A_PAD) ||
	    nla_put_u32(skb, XECHO_A_CAUSE, info->genlhdr->cmd) ||
	    nla_put_u32(skb, XECHO_A_COUNT, policy->line_count) ||
	    xecho_nl_put_line(skb, XECHO_A_LINE, line)) {
		nlmsg_free(skb);
		genl_set_err(&xecho_nl_family, net, 0, 0, -ENOBUFS);
		return;
	}
	genlmsg_end(skb, header);
	genlmsg_multicast_netns(&xecho_nl_family, net, skb, 0, 0, GFP_KERNEL);
}

/* @line is the added or deleted line, for the notification; or NULL. */
static int commit(struct xecho_net *xn, struct genl_info *info,
		  const struct xecho_draft *draft,
		  const struct xecho_line *line)
{
	struct xecho_policy *policy = xecho_draft_compile(draft);
	int err = policy ? xecho_net_commit(xn, policy) : -ENOMEM;

	if (err)
		GENL_SET_ERR_MSG(info, "the policy is unchanged");
	else
		notify(info, policy, line);
	xecho_policy_put(policy);
	return err;
}

static int edit(struct xecho_draft *draft, struct genl_info *info,
		struct xecho_line *line)
{
	bool deleting = info->genlhdr->cmd == XECHO_CMD_LINE_DEL;
	int err;

	if (GENL_REQ_ATTR_CHECK(info, XECHO_A_LINE))
		return -EINVAL;
	err = xecho_nl_parse_line(line, info->attrs[XECHO_A_LINE], deleting,
				  info->extack);
	if (err)
		return err;
	err = deleting ? xecho_draft_del(draft, line) :
			 xecho_draft_add(draft, line);
	if (err == -ENOENT)
		GENL_SET_ERR_MSG(info, "the policy has no such line");
	if (err == -ENOSPC)
		GENL_SET_ERR_MSG(info,
				 "the most lines in a policy is " __stringify(
					 XECHO_MAX_LINES));
	return err;
}

static struct xecho_transaction *own_transaction(struct xecho_net *xn,
						 struct genl_info *info)
{
	const struct nlattr *id = info->attrs[XECHO_A_TRANSACTION];
	struct xecho_transaction *txn;

	txn = xecho_transaction_find(&xn->transactions, info->snd_portid);
	if (txn && txn->id == nla_get_u32(id))
		return txn;
	NL_SET_ERR_MSG_ATTR(info->extack, id,
			    "this socket has no such transaction");
	return NULL;
}

static int edit_transaction(struct xecho_net *xn, struct genl_info *info)
{
	struct xecho_transaction *txn = own_transaction(xn, info);
	struct xecho_line line;
	int err;

	if (!txn)
		return -ESRCH;
	txn->requests++;
	err = edit(&txn->draft, info, &line);
	if (err)
		xecho_transaction_end(txn);
	return err;
}

static int edit_policy(struct xecho_net *xn, struct genl_info *info)
{
	struct xecho_draft draft = {};
	struct xecho_line line;
	int err = 0;

	if (xn->policy)
		err = xecho_draft_load(&draft, xn->policy);
	if (!err)
		err = edit(&draft, info, &line);
	if (!err)
		err = commit(xn, info, &draft, &line);
	xecho_draft_clear(&draft);
	return err;
}

static int line_change(struct xecho_net *xn, struct genl_info *info)
{
	return info->attrs[XECHO_A_TRANSACTION] ? edit_transaction(xn, info) :
						  edit_policy(xn, info);
}

static int flush(struct xecho_net *xn, struct genl_info *info)
{
	const struct xecho_draft empty = {};

	return commit(xn, info, &empty, NULL);
}

static int apply_begin(struct xecho_net *xn, struct genl_info *info)
{
	struct xecho_transaction *txn;
	struct sk_buff *reply;
	int err = -ENOMEM;

	txn = xecho_transaction_begin(&xn->transactions, info->snd_portid);
	if (txn == ERR_PTR(-EBUSY))
		GENL_SET_ERR_MSG(info, "too many applies are in progress");
	if (IS_ERR(txn))
		return PTR_ERR(txn);
	reply = xecho_nl_reply_new(info);
	if (reply) {
		err = nla_put_u32(reply, XECHO_A_TRANSACTION, txn->id);
		err = xecho_nl_reply_send(reply, info, err);
	}
	if (err)
		xecho_transaction_end(txn);
	return err;
}

static int apply_commit(struct xecho_net *xn, struct genl_info *info,
			const struct xecho_transaction *txn)
{
	if (GENL_REQ_ATTR_CHECK(info, XECHO_A_COUNT))
		return -EINVAL;
	/*
	 * If generic netlink itself refuses a line, we never see it, and the
	 * transaction stays open without it. So the client says how many
	 * requests it has sent, and the counts must agree.
	 */
	if (nla_get_u32(info->attrs[XECHO_A_COUNT]) != txn->requests) {
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[XECHO_A_COUNT],
				    "not every line was taken");
		return -EINVAL;
	}
	return commit(xn, info, &txn->draft, NULL);
}

static int apply_end(struct xecho_net *xn, struct genl_info *info)
{
	struct xecho_transaction *txn;
	int err = 0;

	if (GENL_REQ_ATTR_CHECK(info, XECHO_A_TRANSACTION))
		return -EINVAL;
	txn = own_transaction(xn, info);
	if (!txn)
		return -ESRCH;
	if (info->genlhdr->cmd == XECHO_CMD_APPLY_COMMIT)
		err = apply_commit(xn, info, txn);
	xecho_transaction_end(txn);
	return err;
}

static int locked(int (*change)(struct xecho_net *, struct genl_info *),
		  struct genl_info *info)
{
	struct xecho_net *xn = xecho_net(genl_info_net(info));
	int err;

	mutex_lock(&xn->mutex);
	err = change(xn, info);
	mutex_unlock(&xn->mutex);
	return err;
}

int xecho_nl_line_change(struct sk_buff *skb, struct genl_info *info)
{
	return locked(line_change, info);
}

int xecho_nl_flush(struct sk_buff *skb, struct genl_info *info)
{
	return locked(flush, info);
}

int xecho_nl_apply_begin(struct sk_buff *skb, struct genl_info *info)
{
	return locked(apply_begin, info);
}

int xecho_nl_apply_end(struct sk_buff *skb, struct genl_info *info)
{
	return locked(apply_end, info);
}
