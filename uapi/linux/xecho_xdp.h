/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The generic netlink family "xecho_xdp": whether a link can be answered at XDP.
 * xecho_xdp.yaml describes every attribute and operation. Numbers never change.
 */
#ifndef _UAPI_LINUX_XECHO_XDP_H
#define _UAPI_LINUX_XECHO_XDP_H

#define XECHO_XDP_FAMILY_NAME "xecho_xdp"
#define XECHO_XDP_FAMILY_VERSION 1

/* Why a link's requests are left to the stack. */
enum xecho_xdp_obstacle {
	XECHO_XDP_OBSTACLE_NONE,
	XECHO_XDP_OBSTACLE_NOT_ETHERNET,
	XECHO_XDP_OBSTACLE_SOFTWARE,
	XECHO_XDP_OBSTACLE_SHARED,
	XECHO_XDP_OBSTACLE_VLAN_OFFLOAD,
	XECHO_XDP_OBSTACLE_VETH_PEER,
	XECHO_XDP_OBSTACLE_IPSEC,
};

enum {
	XECHO_XDP_A_IFINDEX = 1,
	XECHO_XDP_A_OBSTACLE,

	__XECHO_XDP_A_MAX,
	XECHO_XDP_A_MAX = (__XECHO_XDP_A_MAX - 1)
};

enum {
	XECHO_XDP_CMD_LINK_GET = 1,

	__XECHO_XDP_CMD_MAX,
	XECHO_XDP_CMD_MAX = (__XECHO_XDP_CMD_MAX - 1)
};

#endif /* _UAPI_LINUX_XECHO_XDP_H */
