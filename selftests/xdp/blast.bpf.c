// SPDX-License-Identifier: GPL-2.0
/* Sends the frames in turn, and notes the time before the first and after the last. */
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
#include "blast.h"

struct blast blast;

SEC("xdp")
int send(struct xdp_md *ctx)
{
	__u64 next = blast.sent % blast.count % BLAST_FRAMES, size = blast.size;

	if (!blast.sent)
		blast.began = bpf_ktime_get_ns();
	if (blast.sent++ == blast.total) {
		blast.ended = bpf_ktime_get_ns();
		return XDP_DROP;
	}
	barrier_var(size);
	if (size < 1 || size > BLAST_FRAME_SIZE)
		return XDP_ABORTED;
	/* A buffer comes back as the responder left it, so it is written afresh. */
	bpf_xdp_store_bytes(ctx, 0, blast.frames[next], size);
	return bpf_redirect(blast.ifindex, 0);
}

char LICENSE[] SEC("license") = "GPL";
