// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include "xechoctl/xechoctl.h"

const struct protocol_name protocol_names[PROTOCOLS] = {
	[XECHO_PROTO_PROBE] = { "probe", "xecho_icmp" },
	[XECHO_PROTO_CLNP] = { "clnp", "xecho_clnp" },
};

void kernel_must(const struct netlink *nl, int ret)
{
	if (ret == -EPERM)
		die("changing the policy needs CAP_NET_ADMIN in this network namespace; run as root");
	if (ret == -ENOMEM)
		die("out of memory: %s", nl->err.text);
	if (ret)
		die("%s", nl->err.text);
}

void kernel_missing(struct error *out, bool core, unsigned int protocols)
{
	int count = core + __builtin_popcount(protocols), left = count - core;
	struct error names = { "" }, arguments = { "" };

	if (core)
		error_set(&names, "xecho");
	/* A protocol's module loads xecho, and modprobe needs -a for several. */
	if (left != 1)
		error_set(&arguments, left ? " -a" : " xecho");
	for (int i = 0; i < PROTOCOLS; i++) {
		const char *module = protocol_names[i].module;
		const char *joint = left == 1 ? " and " : ", ";

		if (!(protocols & 1U << i))
			continue;
		error_set(&names, "%s%s%s", names.text,
			  names.text[0] ? joint : "", module);
		error_set(&arguments, "%s %s", arguments.text, module);
		left--;
	}
	error_set(out,
		  "the kernel module%s %s %s not loaded; run \"modprobe%s\"",
		  count == 1 ? "" : "s", names.text, count == 1 ? "is" : "are",
		  arguments.text);
}

void kernel_open(struct netlink *nl, unsigned int protocols)
{
	int ret = netlink_open(nl, XECHO_FAMILY_NAME, XECHO_FAMILY_VERSION,
			       "xecho");

	if (ret == -ENOENT)
		kernel_missing(&nl->err, true, protocols);
	if (ret)
		die("%s", nl->err.text);
}

/*
 * Dies of a line that it cannot read in full, because a line with a part left
 * out could allow more than the original.
 */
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
