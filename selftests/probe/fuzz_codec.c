// SPDX-License-Identifier: GPL-2.0
/* The PROBE codec: what it accepts builds back into the same bytes. */
#include <assert.h>

#include "icmp/codec.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t len);

/* 0 to 0xfffe, as the two zeros of ones' complement are one. */
static unsigned int sum(const u8 *bytes, size_t len)
{
	unsigned int total = 0;

	for (size_t i = 0; i < len; i++)
		total = (total + (bytes[i] << (i % 2 ? 0 : 8))) % 0xffff;
	return total;
}

static void check_query(const struct xecho_query *query, const u8 *data,
			size_t len)
{
	size_t end = 12 + (data[12] << 8 | data[13]);

	assert(end <= len && data[8] >> 4 == 2 && data[14] == 3);
	assert(!(data[10] | data[11]) || !sum(data + 8, end - 8));
	/* The policy must have judged the very kind that is looked up. */
	assert(query->kind == probe_kinds(data, len));

	switch (query->kind) {
	case XECHO_KIND_INDEX:
		assert(end == 20);
		assert(query->index == get_unaligned_be32(data + 16));
		break;
	case XECHO_KIND_NAME:
		assert(query->value == data + 16 && query->len);
		for (size_t i = 16; i < end; i++)
			assert(!data[i] == (i >= 16 + query->len));
		assert(16 + query->len <= end);
		break;
	default:
		assert(query->value == data + 20 && query->len == data[18]);
		assert(20 + query->len <= end && end < 24 + query->len);
		assert(query->address == XECHO_ADDRESS_UNKNOWN ||
		       (query->len && query->len <= XECHO_NSAP_MAX));
	}
}

static void check_reply(const u8 *request, size_t len)
{
	struct probe_result result = { request[4], request[5] };
	u8 *reply = malloc(len);

	assert(reply);
	memcpy(reply, request, len);
	probe_make_reply(reply, result);
	assert(sum(reply, len) == sum(request, len));
	assert(reply[0] == (u8)(request[0] + 1));
	assert(reply[1] == result.code && reply[7] == result.flags);
	assert(memcmp(reply + 4, request + 4, 3) == 0);
	assert(memcmp(reply + 8, request + 8, len - 8) == 0);
	free(reply);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t len)
{
	struct xecho_query query = probe_parse(data, len);

	if (query.kind)
		check_query(&query, data, len);
	if (len >= PROBE_EXTENSION) {
		assert(probe_kinds(data, len));
		check_reply(data, len);
	}
	return 0;
}
