/* SPDX-License-Identifier: GPL-2.0 */
/* The function that XDP programs call. docs/xdp.md describes it for their writers. */
#ifndef _XECHO_XDP_KFUNC_H
#define _XECHO_XDP_KFUNC_H

#include <uapi/linux/bpf.h>

int bpf_xecho_xdp(struct xdp_md *ctx);

/*
 * There is no matching exit. The kernel unregisters the function when the
 * module is unloaded, and a program that calls it keeps the module loaded.
 */
int xecho_xdp_kfunc_init(void);

#endif /* _XECHO_XDP_KFUNC_H */
