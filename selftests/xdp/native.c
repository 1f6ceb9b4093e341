// SPDX-License-Identifier: GPL-2.0
/*
 * native THREADS ROUNDS < FRAMES
 *
 * Times the modules' own code for a PROBE request by index on this processor:
 * recognising the frame, admission, the checksums, parsing, the lookup, the
 * reply and the counters. Each thread takes its share of the frames in turn.
 * It prints each round's nanoseconds a frame, as one thread sees them.
 *
 * Each frame follows its length in two big-endian bytes. All are sent to one
 * address, and ask about link 2.
 */
#include <assert.h>
#include <err.h>
#include <pthread.h>
#include <stdio.h>
#include <time.h>

#include "core/lookup.h"
#include "core/request.h"
#include "icmp/codec.h"
#include "xdp/reply.h"

#define FRAMES_MAX 200000
#define FRAME_SIZE 128
#define FRAMES_A_ROUND 2000000
#define LINKS 4
#define BUCKETS 64

__thread unsigned int this_cpu;
u64 jiffies_64;
bool xecho_verdict_traced;

static struct {
	u8 bytes[FRAME_SIZE - sizeof(u32)];
	u32 size;
} frames[FRAMES_MAX];
static size_t frame_count;
static unsigned int thread_count;
static struct xecho_state router;

/* Neither is reached: no tracepoint is on, and every query is by index. */
void xecho_trace(const struct xecho_request *req, enum xecho_verdict verdict)
{
	errx(2, "traced verdict %d of %p", verdict, (const void *)req);
}

struct xecho_match xecho_look_up_value(const struct xecho_state *state,
				       const struct xecho_link *viewer,
				       struct xecho_query query)
{
	errx(2, "query of kind %d in %p from %s", query.kind,
	     (const void *)state, viewer->name);
}

/* The steps of kmod/xdp/probe.c that need no device and no route. */
static bool answer(u8 *bytes, u32 size)
{
	static const u8 own[ETH_ALEN] = { 4 };
	struct xecho_request req = { .state = &router, .path = XECHO_PATH_XDP };
	struct xecho_prefix destination;
	struct xecho_frame frame;
	u8 *message;
	u32 len;

	if (!xecho_frame_recognise(&frame, bytes, size))
		return false;
	message = frame.packet + frame.header_len;
	len = frame.len - frame.header_len;
	req.link = xecho_link_find(&router, 1);
	req.family = frame.family;
	req.kinds = probe_kinds(message, len);
	req.source = xecho_frame_address(&frame, false);
	destination = xecho_frame_address(&frame, true);
	if (!xecho_index_find(&router, req.link, &destination) ||
	    xecho_admit_policy(&req) || !xecho_frame_sum_is_right(&frame) ||
	    xecho_admit_rate(&req) ||
	    !xecho_look_up(&router, req.link, probe_parse(message, len)).link)
		return false;
	probe_make_reply(message,
			 (struct probe_result){ .flags = PROBE_ACTIVE });
	xecho_frame_reverse_ip(&frame);
	xecho_frame_reverse_ethernet(&frame, own);
	xecho_account(&req, XECHO_VERDICT_ANSWERED);
	return true;
}

static u64 now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000ULL + time.tv_nsec;
}

static void *run_round(void *cpu)
{
	size_t next = this_cpu = *(unsigned int *)cpu;
	u8 copy[sizeof(frames[0].bytes)];

	for (int i = 0; i < FRAMES_A_ROUND; i++) {
		memcpy(copy, frames[next].bytes, sizeof(copy));
		if (!answer(copy, frames[next].size))
			errx(1, "frame %zu was not answered", next);
		next += thread_count;
		if (next >= frame_count)
			next = this_cpu;
		if (!this_cpu && i % 32768 == 0)
			__atomic_store_n(&jiffies_64, now() / (1000000000 / HZ),
					 __ATOMIC_RELAXED);
	}
	return NULL;
}

static void read_frames(void)
{
	u8 length[2];

	while (frame_count < FRAMES_MAX &&
	       fread(length, sizeof(length), 1, stdin)) {
		u32 size = frames[frame_count].size =
			get_unaligned_be16(length);

		if (size > sizeof(frames[0].bytes) ||
		    !fread(frames[frame_count++].bytes, size, 1, stdin))
			errx(2, "a frame is cut short or too long");
	}
	if (frame_count < thread_count)
		errx(2, "wanted a frame for each thread");
}

/* One line, which allows every query by index from a source in the first frame's /8. */
static void make_policy(const struct xecho_frame *first)
{
	struct xecho_policy *policy = xecho_policy_alloc(1);
	u8 bytes[XECHO_PREFIX_BYTES];
	struct xecho_prefix source;

	assert(policy);
	policy->lines[0] = (struct xecho_line){ .type = XECHO_LINE_TYPE_ALLOW,
						.family = first->family,
						.wildcard = true,
						.parts = XECHO_KIND_INDEX };
	source = xecho_frame_address(first, false);
	xecho_prefix_bytes(&source, bytes);
	xecho_prefix_set(&policy->lines[0].node.prefix, bytes, 8);
	if (xecho_policy_compile(policy))
		errx(2, "the policy does not compile");
	router.policy = policy;
}

static void make_state(void)
{
	static struct hlist_head by_ifindex[BUCKETS], keys[BUCKETS];
	static struct xecho_link_stats stats[LINKS];
	static struct xecho_link links[LINKS];
	static struct xecho_key address;
	struct xecho_frame first;

	if (!xecho_frame_recognise(&first, frames[0].bytes, frames[0].size))
		errx(2, "the first frame is not a request");
	make_policy(&first);
	jiffies_64 = now() / (1000000000 / HZ);
	router.limiter = xecho_limiter_new(100000000, 10000000);
	router.stats = alloc_percpu_gfp(struct xecho_stats, 0);
	router.by_ifindex = by_ifindex;
	router.ifindex_mask = BUCKETS - 1;
	router.keys = keys;
	router.key_buckets = BUCKETS;
	xecho_hash_key_init(&router.hash_key);
	for (int i = 0; i < LINKS; i++) {
		struct xecho_link *link = &links[i];

		link->ifindex = i + 1;
		snprintf(link->name, sizeof(link->name), "eth%d", i);
		link->scope = xecho_policy_scope(router.policy, link->name);
		link->settings = link->scope->settings.on;
		link->domain.label = link->scope->label;
		stats[i].counters = alloc_percpu_gfp(struct xecho_link_counters,
						     0);
		link->stats = &stats[i];
		by_ifindex[link->ifindex].first = &link->hash;
	}
	address.link = &links[0];
	address.value = xecho_frame_address(&first, true);
	xecho_index_bucket(&router, &links[0], &address.value)->first =
		&address.hash;
}

int main(int argc, char **argv)
{
	unsigned int cpus[nr_cpu_ids] = { 0, 1 };
	pthread_t threads[nr_cpu_ids];

	thread_count = argc == 3 ? strtoul(argv[1], NULL, 10) : 0;
	if (!thread_count || thread_count > nr_cpu_ids)
		errx(2, "usage: native 1|2 ROUNDS < FRAMES");
	read_frames();
	make_state();
	for (long rounds = strtol(argv[2], NULL, 10); rounds > 0; rounds--) {
		u64 began = now();

		for (unsigned int i = 0; i < thread_count; i++)
			if (pthread_create(&threads[i], NULL, run_round,
					   &cpus[i]))
				errx(2, "cannot start a thread");
		for (unsigned int i = 0; i < thread_count; i++)
			pthread_join(threads[i], NULL);
		printf("%.2f\n", (double)(now() - began) / FRAMES_A_ROUND);
	}
	return 0;
}
