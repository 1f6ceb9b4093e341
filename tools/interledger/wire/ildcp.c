// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "interledger/wire/ildcp.h"

const uint8_t ildcp_condition[ILP_HASH_LEN] = {
	0x66, 0x68, 0x7a, 0xad, 0xf8, 0x62, 0xbd, 0x77, 0x6c, 0x8f, 0xc1,
	0x8b, 0x8e, 0x9f, 0x8e, 0x20, 0x08, 0x97, 0x14, 0x85, 0x6e, 0xe2,
	0x33, 0xb3, 0x90, 0x2a, 0x59, 0x1d, 0x0d, 0x5f, 0x29, 0x25,
};

bool ildcp_decode(struct span data, struct ildcp_info *info)
{
	struct oer_reader in = { .rest = data };
	struct span address = oer_get_octets(&in, ILP_ADDRESS_MAX);
	uint8_t scale = oer_get_uint(&in, 1);
	struct span code = oer_get_octets(&in, ILDCP_CODE_MAX);

	if (in.failed || !ilp_address_valid(address) ||
	    memchr(code.data, '\0', code.len))
		return false;
	*info = (struct ildcp_info){ .asset.scale = scale };
	memcpy(info->address, address.data, address.len);
	memcpy(info->asset.code, code.data, code.len);
	return true;
}

void ildcp_encode(struct oer_writer *out, const struct ildcp_info *info)
{
	oer_put_octets(out, span_of(info->address), ILP_ADDRESS_MAX);
	oer_put_uint(out, info->asset.scale, 1);
	oer_put_octets(out, span_of(info->asset.code), ILDCP_CODE_MAX);
}

struct ilp_packet ildcp_query(int64_t expires_ms)
{
	struct ilp_packet query = {
		.type = ILP_PREPARE,
		.expires_ms = expires_ms,
		.destination = span_of(ILDCP_DESTINATION),
	};

	memcpy(query.condition, ildcp_condition, ILP_HASH_LEN);
	return query;
}
