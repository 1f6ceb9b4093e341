// SPDX-License-Identifier: GPL-2.0
/* A program of an operator's own, as docs/xdp.md shows it. */
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

extern int bpf_xecho_xdp(struct xdp_md *ctx) __ksym;

SEC("xdp")
int router(struct xdp_md *ctx)
{
	int action = bpf_xecho_xdp(ctx);

	if (action != XDP_PASS)
		return action;
	return bpf_xdp_get_buff_len(ctx) == 333 ? XDP_DROP : XDP_PASS;
}

/* The verifier must refuse these two. */
SEC("xdp/devmap")
int in_devmap(struct xdp_md *ctx)
{
	return bpf_xecho_xdp(ctx);
}

SEC("xdp/cpumap")
int in_cpumap(struct xdp_md *ctx)
{
	return bpf_xecho_xdp(ctx);
}

char LICENSE[] SEC("license") = "GPL";
