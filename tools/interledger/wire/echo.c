// SPDX-License-Identifier: GPL-2.0
#include "interledger/wire/echo.h"

#define MAGIC "ECHOECHOECHOECHO"
#define MAGIC_LEN (sizeof(MAGIC) - 1)
#define MODE_PING 0
#define MODE_PONG 1

const uint8_t echo_fixed_fulfillment[ILP_HASH_LEN] =
	"pingpingpingpingpingpingpingping";

const uint8_t echo_fixed_condition[ILP_HASH_LEN] = {
	0x8c, 0x00, 0xbc, 0x0c, 0x61, 0x4f, 0x64, 0xf7, 0xe1, 0xe0, 0x0b,
	0x59, 0xa5, 0x7b, 0xaf, 0x5c, 0x57, 0xb6, 0xa1, 0x19, 0xa9, 0x0d,
	0x54, 0xaf, 0x48, 0x98, 0x36, 0xa1, 0x3f, 0x9b, 0xc7, 0x7e,
};

enum echo_kind echo_decode(struct span data, struct span *return_address)
{
	struct oer_reader in = { .rest = data };
	uint64_t mode;

	if (!span_is(oer_get_fixed(&in, MAGIC_LEN), MAGIC))
		return ECHO_NONE;
	mode = oer_get_uint(&in, 1);
	if (mode == MODE_PONG)
		return ECHO_PONG;
	*return_address = oer_get_octets(&in, ILP_ADDRESS_MAX);
	if (mode != MODE_PING || !ilp_address_valid(*return_address))
		return ECHO_MALFORMED;
	return ECHO_PING;
}

void echo_encode_ping(struct oer_writer *out, struct span return_address)
{
	oer_put_fixed(out, MAGIC, MAGIC_LEN);
	oer_put_uint(out, MODE_PING, 1);
	oer_put_octets(out, return_address, ILP_ADDRESS_MAX);
}

struct span echo_pong_data(void)
{
	return span_of(MAGIC "\1");
}
