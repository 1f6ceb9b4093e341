// SPDX-License-Identifier: GPL-2.0
/* XDP programs that are not xecho's. */
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

#define MARKED_SIZE 333

SEC("xdp.frags")
int pass(struct xdp_md *ctx __attribute__((unused)))
{
	return XDP_PASS;
}

SEC("xdp")
int drop(struct xdp_md *ctx __attribute__((unused)))
{
	return XDP_DROP;
}

/* A filter whose effect shows that it still runs. */
SEC("xdp")
int drop_marked(struct xdp_md *ctx)
{
	return bpf_xdp_get_buff_len(ctx) == MARKED_SIZE ? XDP_DROP : XDP_PASS;
}

char LICENSE[] SEC("license") = "GPL";
