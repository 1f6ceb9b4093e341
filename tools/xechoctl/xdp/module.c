// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include "xechoctl/xdp/module.h"
#include "xechoctl/xechoctl.h"

static const struct obstacle obstacles[] = {
	{ XECHO_XDP_OBSTACLE_NOT_ETHERNET, "not-ethernet",
	  "it is not an Ethernet link", true },
	{ XECHO_XDP_OBSTACLE_SOFTWARE, "software",
	  "it is a bridge, bond, VLAN, tunnel or other software link; attach to a network card, which also serves the VLANs on it",
	  true },
	{ XECHO_XDP_OBSTACLE_SHARED, "shared",
	  "it is a port of a bridge, bond or switch, or a macvlan or ipvlan is on it",
	  false },
	{ XECHO_XDP_OBSTACLE_VLAN_OFFLOAD, "vlan-offload",
	  "it strips VLAN tags before XDP sees them; \"ethtool -K LINK rxvlan off rx-vlan-stag-hw-parse off\" ends that, if the driver allows",
	  false },
	{ XECHO_XDP_OBSTACLE_VETH_PEER, "veth-peer",
	  "its veth peer hides VLAN tags from XDP or takes no frames from it; run \"ethtool -K PEER txvlan off tx-vlan-stag-hw-insert off\", and give PEER any XDP program, as \"xechoctl xdp attach PEER\" does",
	  false },
	{ XECHO_XDP_OBSTACLE_IPSEC, "ipsec",
	  "its namespace has IPsec policies, which only the stack can apply; this does not affect CLNP",
	  false },
};

static const struct obstacle unknown_obstacle = {
	.id = ~0U,
	.name = "unknown",
	.advice = "the module gives a reason that this xechoctl does not know",
};

/* Whether modprobe would find the module for the kernel @release. */
static bool is_installed(const char *release)
{
	char *path = xasprintf("/lib/modules/%s/modules.dep", release);
	FILE *index = fopen(path, "re");
	bool found = false;
	char *line = NULL;
	size_t size;

	while (index && !found && getline(&line, &size, index) > 0)
		found = strstr(line, "/xecho_xdp.ko");
	if (index)
		fclose(index);
	free(line);
	free(path);
	return found;
}

static _Noreturn void explain_absence(void)
{
	struct utsname system = {};

	uname(&system);
	if (is_installed(system.release))
		die("the kernel module xecho_xdp is not loaded; run \"modprobe xecho_xdp\"");
	die("the kernel module xecho_xdp is not installed for Linux %s. Building it takes Linux 6.12 or later with CONFIG_DEBUG_INFO_BTF_MODULES, headers that hold vmlinux and resolve_btfids, and pahole. The stack answers without it",
	    system.release);
}

void module_open(struct netlink *nl)
{
	int ret = netlink_open(nl, XECHO_XDP_FAMILY_NAME,
			       XECHO_XDP_FAMILY_VERSION, "xecho_xdp");

	if (ret == -ENOENT)
		explain_absence();
	kernel_must(nl, ret);
}

static int read_obstacle(const struct nlmsghdr *msg, void *id)
{
	const struct nlattr *attrs[XECHO_XDP_A_MAX + 1];

	netlink_attrs(msg, attrs, XECHO_XDP_A_MAX);
	*(uint64_t *)id = netlink_uint(attrs[XECHO_XDP_A_OBSTACLE]);
	return 0;
}

const struct obstacle *module_obstacle(struct netlink *nl, uint32_t ifindex)
{
	uint64_t id = XECHO_XDP_OBSTACLE_NONE;

	mnl_attr_put_u32(netlink_begin(nl, XECHO_XDP_CMD_LINK_GET),
			 XECHO_XDP_A_IFINDEX, ifindex);
	kernel_must(nl, netlink_request(nl, read_obstacle, &id));
	for (size_t i = 0; i < ARRAY_SIZE(obstacles); i++)
		if (obstacles[i].id == id)
			return &obstacles[i];
	return id == XECHO_XDP_OBSTACLE_NONE ? NULL : &unknown_obstacle;
}
