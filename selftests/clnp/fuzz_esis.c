// SPDX-License-Identifier: GPL-2.0
/* The ES-IS codec: what it accepts builds back into the same bytes. */
#include <assert.h>

#include "clnp/wire/esis_pdu.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t len);

int LLVMFuzzerTestOneInput(const u8 *data, size_t len)
{
	struct esis_pdu pdu, again;
	u8 bytes[ESIS_PDU_MAX];
	unsigned int size;

	if (!esis_parse(&pdu, data, len))
		return 0;
	/* What fitted in one PDU fits again, however many addresses it has. */
	size = esis_compose(bytes, &pdu);
	assert(size <= data[CLNP_HEADER_LEN]);
	assert(!memcmp(bytes + CLNP_FIXED_SIZE, data + CLNP_FIXED_SIZE,
		       size - CLNP_FIXED_SIZE));
	assert(esis_parse(&again, bytes, size) && clnp_has_checksum(bytes));
	assert(again.type == pdu.type && again.count == pdu.count);
	assert(again.holding_time == pdu.holding_time);
	assert(!again.router == !pdu.router && !again.lladdr == !pdu.lladdr);
	assert(!esis_parse(&again, bytes, size - 1));
	return 0;
}
