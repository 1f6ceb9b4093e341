// SPDX-License-Identifier: GPL-2.0
/*
 * blast LINK COUNT < FRAMES
 *
 * Does what bench/blast does, but sends XDP frames as a driver would, with no
 * skb. The frames are of one size. COUNT is a multiple of 64, so that the kernel
 * has handled the last batch when the time is taken.
 */
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <net/if.h>
#include <stdlib.h>
#include "blast.h"
#include "lib/embed.h"

#define BATCH 64

EMBED_FILE(bpf_program, BPF_OBJECT);

static struct blast blast;

static void read_frames(void)
{
	unsigned char length[2];

	while (fread(length, sizeof(length), 1, stdin)) {
		__u32 size = length[0] << 8 | length[1];

		if (blast.count == BLAST_FRAMES || size > BLAST_FRAME_SIZE ||
		    (blast.count && size != blast.size) ||
		    !fread(blast.frames[blast.count++], size, 1, stdin))
			errx(2, "wanted up to %d whole frames of one size",
			     BLAST_FRAMES);
		blast.size = size;
	}
	if (!blast.count)
		errx(2, "wanted a frame");
}

int main(int argc, char **argv)
{
	LIBBPF_OPTS(bpf_test_run_opts, run, .data_in = blast.frames[0],
		    .flags = BPF_F_TEST_XDP_LIVE_FRAMES, .batch_size = BATCH);
	struct bpf_object *object;
	int map, program, key = 0;

	if (argc != 3)
		errx(2, "usage: blast LINK COUNT < FRAMES");
	blast.ifindex = if_nametoindex(argv[1]);
	blast.total = strtoul(argv[2], NULL, 10);
	if (!blast.ifindex || blast.total % BATCH)
		errx(2, "wanted a link, and a multiple of %d", BATCH);
	read_frames();
	run.data_size_in = blast.size;
	run.repeat = (int)blast.total + 1;

	object = bpf_object__open_mem(bpf_program,
				      bpf_program_end - bpf_program, NULL);
	if (!object || bpf_object__load(object))
		err(2, "loading the sender");
	map = bpf_object__find_map_fd_by_name(object, ".bss");
	program = bpf_program__fd(bpf_object__next_program(object, NULL));
	if (bpf_map_update_elem(map, &key, &blast, 0) ||
	    bpf_prog_test_run_opts(program, &run) ||
	    bpf_map_lookup_elem(map, &key, &blast))
		err(2, "sending");
	printf("%llu %llu\n", blast.began, blast.ended);
	bpf_object__close(object);
	return 0;
}
