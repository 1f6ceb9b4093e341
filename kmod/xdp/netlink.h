/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family "xecho_xdp". */
#ifndef _XECHO_XDP_NETLINK_H
#define _XECHO_XDP_NETLINK_H

int xecho_xdp_nl_init(void);
void xecho_xdp_nl_exit(void);

#endif /* _XECHO_XDP_NETLINK_H */
