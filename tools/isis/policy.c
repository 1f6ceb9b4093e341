// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include "isis/policy.h"

static void copy_string(char *out, size_t size, const struct nlattr *attr)
{
	snprintf(out, size, "%s", netlink_string(attr) ?: "");
}

static void add_net(struct policy *policy, const struct nlattr **line)
{
	const struct nlattr *net = line[XECHO_A_LINE_NET];
	size_t len = net ? mnl_attr_get_payload_len(net) : 0;
	struct policy_net entry = { .net.len = len };

	if (!len || len > NSAP_MAX)
		return;
	memcpy(entry.net.bytes, mnl_attr_get_payload(net), len);
	copy_string(entry.dev, sizeof(entry.dev), line[XECHO_A_LINE_DEV]);
	*array_add(&policy->nets) = entry;
}

static int read_line(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1],
		*line[XECHO_A_LINE_MAX + 1];
	struct policy *policy = ctx;
	uint64_t type;

	netlink_attrs(msg, attrs, XECHO_A_MAX);
	if (!attrs[XECHO_A_LINE])
		return 0;
	netlink_nested(attrs[XECHO_A_LINE], line, XECHO_A_LINE_MAX);
	type = netlink_uint(line[XECHO_A_LINE_TYPE]);
	if (type == XECHO_LINE_TYPE_CLNP_FORWARDING)
		policy->forwarding = netlink_uint(line[XECHO_A_LINE_ENABLED]);
	else if (type == XECHO_LINE_TYPE_CLNP_NET)
		add_net(policy, line);
	return 0;
}

static int read_link(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1], *a[XECHO_A_LINK_MAX + 1];
	struct policy *policy = ctx;
	struct policy_link *link;

	netlink_attrs(msg, attrs, XECHO_A_MAX);
	if (!attrs[XECHO_A_LINK])
		return 0;
	netlink_nested(attrs[XECHO_A_LINK], a, XECHO_A_LINK_MAX);
	link = array_add(&policy->links);
	copy_string(link->name, sizeof(link->name), a[XECHO_A_LINK_NAME]);
	copy_string(link->domain, sizeof(link->domain), a[XECHO_A_LINK_DOMAIN]);
	link->vrf = netlink_uint(a[XECHO_A_LINK_VRF]);
	link->clnp = netlink_uint(a[XECHO_A_LINK_CLNP]);
	return 0;
}

/* struct policy_link begins with its name, so a plain name works as a key. */
static int by_name(const void *a, const void *b)
{
	return strcmp(a, b);
}

int policy_read(struct netlink *nl, struct policy *policy)
{
	int ret;

	netlink_begin(nl, XECHO_CMD_LINE_GET);
	ret = netlink_dump(nl, read_line, policy);
	if (ret)
		return ret;
	netlink_begin(nl, XECHO_CMD_LINK_GET);
	ret = netlink_dump(nl, read_link, policy);
	array_sort(&policy->links, by_name);
	return ret;
}

void policy_free(struct policy *policy)
{
	array_clear(&policy->nets);
	array_clear(&policy->links);
}

const struct policy_link *policy_link(const struct policy *policy,
				      const char *name)
{
	if (!policy->links.count)
		return NULL;
	return bsearch(name, policy->links.at, policy->links.count,
		       sizeof(*policy->links.at), by_name);
}
