// SPDX-License-Identifier: GPL-2.0
/*
 * xechoctl with the kernel replaced by files: $XECHO_CANNED/N holds the messages
 * that answer command N. It shows what no real module would say today.
 */
#include <stdio.h>
#include <stdlib.h>
#include "lib/netlink.h"

int __wrap_netlink_open(struct netlink *nl, const char *family, uint8_t version,
			const char *module);
int __wrap_netlink_request(struct netlink *nl, netlink_fn fn, void *ctx);
int __wrap_netlink_dump(struct netlink *nl, netlink_fn fn, void *ctx);

int __wrap_netlink_open(struct netlink *nl, const char *family UNUSED,
			uint8_t version UNUSED, const char *module UNUSED)
{
	*nl = (struct netlink){ .request = xcalloc(1, NETLINK_MESSAGE_MAX),
				.answer = xcalloc(1, NETLINK_MESSAGE_MAX) };
	return 0;
}

int __wrap_netlink_request(struct netlink *nl, netlink_fn fn, void *ctx)
{
	char *path = xasprintf("%s/%u", getenv("XECHO_CANNED") ?: ".",
			       netlink_cmd(nl->request));
	FILE *file = fopen(path, "re");
	int len, ret = 0;

	if (!file)
		die("cannot read %s: %m", path);
	len = fread(nl->answer, 1, NETLINK_MESSAGE_MAX, file);
	fclose(file);
	free(path);
	for (const struct nlmsghdr *msg = nl->answer;
	     !ret && mnl_nlmsg_ok(msg, len); msg = mnl_nlmsg_next(msg, &len))
		ret = fn(msg, ctx);
	return ret;
}

int __wrap_netlink_dump(struct netlink *nl, netlink_fn fn, void *ctx)
{
	return __wrap_netlink_request(nl, fn, ctx);
}
