// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include "xechoctl.h"

void kernel_must(const struct netlink *nl, int ret)
{
	if (ret == -EPERM)
		die("changing the policy needs CAP_NET_ADMIN in this network namespace; run as root");
	if (ret == -ENOMEM)
		die("out of memory: %s", nl->err.text);
	if (ret)
		die("%s", nl->err.text);
}

void kernel_open(struct netlink *nl)
{
	if (netlink_open(nl, XECHO_FAMILY_NAME, XECHO_FAMILY_VERSION, "xecho"))
		die("%s", nl->err.text);
}

/* To leave out part of a line could turn it into one that allows more. */
void kernel_line(const struct nlattr *nest, struct line *line)
{
	if (!line_get(nest, line))
		die("the policy has a line that this xechoctl does not know; use the one that came with the module");
}

struct nlmsghdr *kernel_begin_line(struct netlink *nl, const struct line *line)
{
	struct nlmsghdr *msg = netlink_begin(nl, line->deleting ?
							 XECHO_CMD_LINE_DEL :
							 XECHO_CMD_LINE_ADD);

	line_put(msg, line);
	return msg;
}
