// SPDX-License-Identifier: GPL-2.0
/* What eping does with a packet from the network, and with its own echoed. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include "eping/wire.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len);

/* A copy of exactly this length, so that ASan sees a read past it. */
static enum wire_echo compare_cut(const uint8_t *packet, size_t len,
				  const struct wire_request *r)
{
	uint8_t *copy = memcpy(malloc(len), packet, len);
	enum wire_echo echo = wire_compare(copy, len, r);

	free(copy);
	return echo;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
	static uint8_t packet[WIRE_PACKET_MAX];
	struct query query;
	struct wire_request r;
	struct wire_header h;
	size_t built;

	if (len < 4 || len - 4 < data[1])
		return 0;
	query = (struct query){ data[0] & 3, data[3], data[1], data + 4 };
	r = (struct wire_request){
		.query = &query,
		.ipv6 = data[0] & 4,
		.unpadded = data[0] & 8,
		.sequence = data[3],
		.data_len = data[2],
	};
	built = wire_build(packet, &r);
	assert(wire_parse(packet, built, r.ipv6, &h) && !h.is_reply &&
	       h.sequence == r.sequence);
	assert(compare_cut(packet, built, &r) == ECHO_INTACT);
	/* A router may quote any part of the request. */
	assert(compare_cut(packet, 1 + data[3] % built, &r) != ECHO_FOREIGN);

	len -= 4 + query.len;
	data += 4 + query.len;
	wire_unwrap_ipv4(&data, &len);
	if (wire_parse(data, len, r.ipv6, &h))
		wire_compare(data, len, &r);
	return 0;
}
