// SPDX-License-Identifier: GPL-2.0
/*
 * ILP packets and their payloads. Only the canonical encoding is read, so what
 * decodes must encode to the same bytes, less any after the last field.
 */
#include "interledger/wire/echo.h"
#include "interledger/wire/ildcp.h"
#include "fuzz.h"

static void check_payloads(struct span data)
{
	uint8_t echo[ECHO_DATA_MAX], config[ILDCP_DATA_MAX];
	struct ildcp_info info;
	struct oer_writer out;
	struct span address;

	if (echo_decode(data, &address) == ECHO_PING) {
		out = WRITER(echo);
		echo_encode_ping(&out, address);
		assert(starts_with(data, oer_result(&out)));
	}
	if (ildcp_decode(data, &info)) {
		out = WRITER(config);
		ildcp_encode(&out, &info);
		assert(starts_with(data, oer_result(&out)));
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static uint8_t buf[ILP_PACKET_MAX];
	struct oer_writer out = WRITER(buf);
	struct span input = { data, size };
	struct ilp_packet packet;

	check_payloads(input);
	if (!ilp_packet_decode(input, &packet))
		return 0;
	check_payloads(packet.data);
	ilp_packet_encode(&out, &packet);
	assert(!out.failed && buf[0] == data[0]);
	assert(starts_with(envelope_body(input, 1),
			   envelope_body(oer_result(&out), 1)));
	if (packet.type == ILP_REJECT)
		assert(*ilp_code_name(packet.code));
	return 0;
}
