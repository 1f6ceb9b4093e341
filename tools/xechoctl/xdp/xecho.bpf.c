// SPDX-License-Identifier: GPL-2.0
/* The XDP program that xechoctl attaches. All the work is xecho_xdp.ko's. */
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

extern int bpf_xecho_xdp(struct xdp_md *ctx) __ksym;

/* With "frags", it can be attached to a link whose frames span several buffers. */
SEC("xdp.frags")
int xecho(struct xdp_md *ctx)
{
	return bpf_xecho_xdp(ctx);
}

char LICENSE[] SEC("license") = "GPL";
