// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/xecho.h>

#include "netlink.h"

static const struct genl_multicast_group groups[] = {
	{ .name = XECHO_MCGRP_MONITOR },
};

/*
 * The operations use this family to reply. To avoid a cycle between the files,
 * xecho_nl_init() fills them in.
 */
struct genl_family xecho_nl_family __ro_after_init = {
	.name = XECHO_FAMILY_NAME,
	.version = XECHO_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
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
