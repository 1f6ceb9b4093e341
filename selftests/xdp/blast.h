/* SPDX-License-Identifier: GPL-2.0 */
/* What blast.c and its BPF program share. */
#ifndef SELFTESTS_XDP_BLAST_H
#define SELFTESTS_XDP_BLAST_H

#include <linux/types.h>

#define BLAST_FRAMES 8192
#define BLAST_FRAME_SIZE 160

struct blast {
	__u64 began, ended;
	__u32 ifindex, total, sent;
	__u32 count, size;
	__u8 frames[BLAST_FRAMES][BLAST_FRAME_SIZE];
};

#endif
