// SPDX-License-Identifier: GPL-2.0
/*
 * Not by if_nametoindex(): for root, that has the kernel look for a module
 * whenever a name is missing, and loading one can create the link. libnl 3.7
 * does not know altnames.
 */
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "lib/netlink.h"
#include "names.h"

static bool add_name(struct table *names, const char *name, const char *primary)
{
	char *value;

	if (!name || names_primary(names, name))
		return true;
	value = table_add(names, name, strlen(name));
	if (value)
		snprintf(value, IFNAMSIZ, "%s", primary);
	return value;
}

static int read_link(const struct nlmsghdr *msg, void *names)
{
	const struct nlattr *attr, *altnames = NULL;
	const char *primary = NULL;
	bool ok;

	mnl_attr_for_each(attr, msg, sizeof(struct ifinfomsg)) {
		if (mnl_attr_get_type(attr) == IFLA_IFNAME)
			primary = netlink_string(attr);
		if (mnl_attr_get_type(attr) == IFLA_PROP_LIST)
			altnames = attr;
	}
	ok = primary && add_name(names, primary, primary);
	if (altnames)
		mnl_attr_for_each_nested(attr, altnames)
			if (mnl_attr_get_type(attr) == IFLA_ALT_IFNAME)
				ok = ok && add_name(names, netlink_string(attr),
						    primary);
	return ok ? MNL_CB_OK : MNL_CB_ERROR;
}

static bool dump_links(struct mnl_socket *sock, void *buf, struct table *names)
{
	struct nlmsghdr *msg = mnl_nlmsg_put_header(buf);
	ssize_t len;
	int ret;

	msg->nlmsg_type = RTM_GETLINK;
	msg->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	mnl_nlmsg_put_extra_header(msg, sizeof(struct ifinfomsg));
	/* Any mask also makes the kernel size its buffers for the largest link. */
	mnl_attr_put_u32(msg, IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
	if (mnl_socket_sendto(sock, msg, msg->nlmsg_len) < 0)
		return false;
	do {
		len = mnl_socket_recvfrom(sock, buf, NETLINK_MESSAGE_MAX);
		ret = len < 0 ? MNL_CB_ERROR :
				mnl_cb_run(buf, len, 0, 0, read_link, names);
	} while (ret == MNL_CB_OK);
	return ret == MNL_CB_STOP;
}

struct table *names_read(void)
{
	struct mnl_socket *sock = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);
	struct table *names = table_new(SIZE_MAX, IFNAMSIZ);
	void *buf = xcalloc(1, NETLINK_MESSAGE_MAX);

	if (names && !(sock && dump_links(sock, buf, names))) {
		table_free(names);
		names = NULL;
	}
	if (sock)
		mnl_socket_close(sock);
	free(buf);
	return names;
}

const char *names_primary(const struct table *names, const char *name)
{
	return table_find(names, name, strlen(name));
}
