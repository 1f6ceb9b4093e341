// SPDX-License-Identifier: GPL-2.0
/*
 * This speaks rtnetlink by hand, because libnl-route-3 3.7 gives neither a link's
 * altnames nor whether it has an XDP program. if_nametoindex() will not do either:
 * for root it makes the kernel look for a module whenever a name is missing, and
 * loading that module can create the link.
 */
#include <errno.h>
#include <linux/rtnetlink.h>
#include <net/if_arp.h>
#include <stdlib.h>
#include <string.h>
#include "xechoctl/devices.h"
#include "xechoctl/xechoctl.h"

#define READ_TRIES 100

static void read_altnames(const struct nlattr *list, struct device *device)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, list) {
		if (mnl_attr_get_type(attr) != IFLA_ALT_IFNAME ||
		    !netlink_string(attr))
			continue;
		device->altnames = xgrow(device->altnames,
					 device->altname_count,
					 sizeof(*device->altnames));
		device->altnames[device->altname_count++] =
			xasprintf("%s", netlink_string(attr));
	}
}

static void read_kind(const struct nlattr *info, unsigned int flags,
		      struct device *device)
{
	const struct nlattr *attrs[IFLA_INFO_KIND + 1];
	const char *kind;

	netlink_nested(info, attrs, IFLA_INFO_KIND);
	kind = netlink_string(attrs[IFLA_INFO_KIND]) ?: "";
	device->is_vrf = !strcmp(kind, "vrf");
	if (device->is_vrf || !strcmp(kind, "ipvlan") ||
	    !strcmp(kind, "ipvtap"))
		device->carries_clnp = false;
	if (!strcmp(kind, "gre") || !strcmp(kind, "ip6gre"))
		device->carries_clnp = flags & IFF_POINTOPOINT;
	/* Open vSwitch hands a packet to whichever link its flows choose. */
	device->takes_from_ports = !device->is_vrf &&
				   strcmp(kind, "openvswitch") != 0;
}

static void read_xdp(const struct nlattr *nest, struct device *device)
{
	const struct nlattr *attrs[IFLA_XDP_ATTACHED + 1];

	netlink_nested(nest, attrs, IFLA_XDP_ATTACHED);
	device->has_xdp = netlink_uint(attrs[IFLA_XDP_ATTACHED]) !=
			  XDP_ATTACHED_NONE;
}

static int read_link(const struct nlmsghdr *msg, void *ctx)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(msg);
	struct devices *devices = ctx;
	const struct nlattr *attr;
	struct device *device;

	devices->all = xgrow(devices->all, devices->count, sizeof(*device));
	device = &devices->all[devices->count++];
	*device = (struct device){ .ifindex = header->ifi_index,
				   .takes_from_ports = true };
	device->is_loopback = header->ifi_type == ARPHRD_LOOPBACK;
	device->carries_clnp = header->ifi_type == ARPHRD_ETHER;
	mnl_attr_for_each(attr, msg, sizeof(*header)) {
		switch (mnl_attr_get_type(attr)) {
		case IFLA_IFNAME:
			snprintf(device->name, sizeof(device->name), "%s",
				 netlink_string(attr) ?: "");
			break;
		case IFLA_MASTER:
			device->master_index = netlink_uint(attr);
			break;
		case IFLA_LINKINFO:
			read_kind(attr, header->ifi_flags, device);
			break;
		case IFLA_PROP_LIST:
			read_altnames(attr, device);
			break;
		case IFLA_XDP:
			read_xdp(attr, device);
			break;
		}
	}
	return MNL_CB_OK;
}

static bool dump_links(struct mnl_socket *sock, void *buf,
		       struct devices *devices)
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
				mnl_cb_run(buf, len, 0, 0, read_link, devices);
	} while (ret == MNL_CB_OK);
	return ret == MNL_CB_STOP;
}

/* Returns 0 or an errno, which is EINTR if the links changed meanwhile. */
static int read_once(struct devices *devices)
{
	void *buf = xcalloc(1, NETLINK_MESSAGE_MAX);
	struct mnl_socket *sock = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);
	int error = sock && dump_links(sock, buf, devices) ? 0 : errno;

	if (sock)
		mnl_socket_close(sock);
	free(buf);
	if (error)
		devices_free(devices);
	return error;
}

static int by_ifindex(const void *a, const void *b)
{
	const struct device *left = a, *right = b;

	return (left->ifindex > right->ifindex) -
	       (left->ifindex < right->ifindex);
}

static void follow_masters(const struct devices *devices, struct device *device)
{
	const struct device *upper = device;

	device->receiver = device;
	/*
	 * The loop is bounded, because masters that changed during the dump
	 * could seem to form a cycle.
	 */
	for (size_t i = 0; upper && !upper->is_vrf && i < devices->count; i++) {
		const struct device key = { .ifindex = upper->master_index };

		upper = bsearch(&key, devices->all, devices->count, sizeof(key),
				by_ifindex);
		if (upper && upper->takes_from_ports)
			device->receiver = upper;
	}
	device->vrf = upper && upper->is_vrf ? upper : NULL;
}

int devices_read(struct devices *devices)
{
	int error = EINTR;

	*devices = (struct devices){};
	for (int i = 0; i < READ_TRIES && error == EINTR; i++)
		error = read_once(devices);
	errno = error;
	if (!devices->all)
		return error ? -1 : 0;
	qsort(devices->all, devices->count, sizeof(*devices->all), by_ifindex);
	for (size_t i = 0; i < devices->count; i++)
		follow_masters(devices, &devices->all[i]);
	return 0;
}

void devices_free(struct devices *devices)
{
	for (size_t n = 0; n < devices->count; n++) {
		const struct device *device = &devices->all[n];

		for (size_t i = 0; i < device->altname_count; i++)
			free(device->altnames[i]);
		free(device->altnames);
	}
	free(devices->all);
	*devices = (struct devices){};
}

const struct device *devices_find(const struct devices *devices,
				  const char *name)
{
	for (size_t n = 0; n < devices->count; n++) {
		const struct device *device = &devices->all[n];

		if (!strcmp(device->name, name))
			return device;
		for (size_t i = 0; i < device->altname_count; i++)
			if (!strcmp(device->altnames[i], name))
				return device;
	}
	return NULL;
}
