// SPDX-License-Identifier: GPL-2.0
/* The fast path's frame codec, held against a plain reading of the same bytes. */
#include <assert.h>

#include "xdp/reply.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t len);

static u32 add_words(u32 sum, const u8 *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++)
		sum += bytes[i] << (i % 2 ? 0 : 8);
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return sum;
}

static void check_probe(const struct xecho_frame *frame)
{
	bool ipv4 = frame->family == XECHO_AF_IPV4;
	size_t size = ipv4 ? 4 : 16, source = ipv4 ? 12 : 8;
	size_t header_len = ipv4 ? 20 : 40, len = frame->len - header_len;
	u8 *ip = frame->packet, before[40];
	u32 sum = ipv4 ? 0 : add_words(len + 58, ip + source, 2 * size);

	assert(frame->header_len == header_len && frame->len >= header_len + 8);
	assert(ip[header_len] == (ipv4 ? 42 : 160));
	assert(!ipv4 || add_words(0, ip, header_len) == 0xffff);
	assert(xecho_frame_sum_is_right(frame) ==
	       (add_words(sum, ip + header_len, len) == 0xffff));

	memcpy(before, ip, header_len);
	xecho_frame_reverse_ip(frame);
	assert(!memcmp(ip + source, before + source + size, size));
	assert(!memcmp(ip + source + size, before + source, size));
	assert(!ipv4 || add_words(0, ip, header_len) == 0xffff);
}

/* Wrapped again, it is the same PDU in the same place. */
static void check_clnp(struct xecho_frame frame, const u8 *original, size_t len)
{
	struct xecho_frame again;
	u8 *start = frame.start;
	bool recognised;

	xecho_frame_wrap_clnp(&frame, original, original + ETH_ALEN);
	assert(frame.start == start);
	assert(!memcmp(start, original, frame.tag_type ? 16 : 12));
	recognised = xecho_frame_recognise(&again, start, len);
	assert(recognised && again.packet == frame.packet &&
	       again.len == frame.len);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t len)
{
	/* Exactly as long as the input, so that ASan sees a byte too many. */
	u8 *bytes = memcpy(malloc(len + !len), data, len);
	struct xecho_frame frame;

	if (xecho_frame_recognise(&frame, bytes, len)) {
		assert(frame.packet + frame.len <= bytes + len);
		if (frame.family == XECHO_AF_NSAP)
			check_clnp(frame, data, len);
		else
			check_probe(&frame);
	}
	free(bytes);
	return 0;
}
