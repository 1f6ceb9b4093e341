/* SPDX-License-Identifier: GPL-2.0 */
/* The table of netlink operations, and registering the family. */
#ifndef _XECHO_NL_OPS_H
#define _XECHO_NL_OPS_H

int xecho_nl_init(void);
void xecho_nl_exit(void);

#endif /* _XECHO_NL_OPS_H */
