// SPDX-License-Identifier: GPL-2.0
#include "core/compat.h"
#include "clnp/wire/esis_pdu.h"

/* Where the fixed part differs from CLNP's. */
enum {
	ESIS_RESERVED = 3,
	ESIS_TYPE = 4,
	ESIS_HOLDING_TIME = 5,
};

/* Like clnp_skip_address(), for what follows an RD's destination. */
static unsigned int parse_next_hop(struct esis_pdu *pdu, const u8 *bytes,
				   unsigned int at, unsigned int end)
{
	if (at + 1 + ESIS_LLADDR_LEN >= end || bytes[at] != ESIS_LLADDR_LEN)
		return 0;
	pdu->lladdr = bytes + at + 1;
	at += 1 + ESIS_LLADDR_LEN;
	if (!bytes[at])
		return at + 1;
	pdu->router = bytes + at;
	return clnp_skip_address(bytes, at, end);
}

/* Whether whole options reach from @at to @end, with no code used twice. */
static bool options_are_sound(const u8 *bytes, unsigned int at,
			      unsigned int end)
{
	u32 seen[256 / 32] = {};

	for (; at + CLNP_OPTION_VALUE <= end;
	     at += clnp_option_size(bytes + at)) {
		u32 bit = 1U << bytes[at] % 32;

		if (seen[bytes[at] / 32] & bit)
			return false;
		seen[bytes[at] / 32] |= bit;
	}
	return at == end;
}

bool esis_parse(struct esis_pdu *pdu, const u8 *bytes, unsigned int len)
{
	unsigned int at = CLNP_FIXED_SIZE, end, i;

	if (len <= CLNP_FIXED_SIZE || bytes[CLNP_PROTOCOL] != ESIS_NLPID ||
	    bytes[CLNP_VERSION] != CLNP_VERSION_1)
		return false;
	end = bytes[CLNP_HEADER_LEN];
	if (end <= CLNP_FIXED_SIZE || end > ESIS_PDU_MAX || end > len ||
	    !clnp_checksum_is_right(bytes, end))
		return false;
	*pdu = (struct esis_pdu){
		.type = bytes[ESIS_TYPE] & CLNP_TYPE_MASK,
		.holding_time = get_unaligned_be16(bytes + ESIS_HOLDING_TIME),
		.count = 1,
	};
	/*
	 * RFC 995 omits an ESH's count of addresses, but ISO 9542 and every
	 * implementation have it.
	 */
	if (pdu->type == ESIS_ESH)
		pdu->count = bytes[at++];
	else if (pdu->type != ESIS_ISH && pdu->type != ESIS_RD)
		return false;

	pdu->addresses = bytes + at;
	for (i = 0; at && i < pdu->count; i++)
		at = clnp_skip_address(bytes, at, end);
	if (at && pdu->type == ESIS_RD)
		at = parse_next_hop(pdu, bytes, at, end);
	return at && options_are_sound(bytes, at, end);
}

/* Appends the options that a redirect takes from @cause. Returns the end, or NULL. */
static u8 *put_options(u8 *end, const u8 *limit, const struct clnp_pdu *cause)
{
	static const u8 copied[] = { CLNP_SECURITY, CLNP_QOS, CLNP_PRIORITY };
	unsigned int i;

	for (i = 0; i < sizeof(copied); i++) {
		const u8 *option = clnp_option(cause, copied[i]);

		if (!option)
			continue;
		if (limit - end < (int)clnp_option_size(option))
			return NULL;
		memcpy(end, option, clnp_option_size(option));
		end += clnp_option_size(option);
	}
	return end;
}

unsigned int esis_compose(u8 bytes[ESIS_PDU_MAX], const struct esis_pdu *pdu)
{
	const u8 *address = pdu->addresses;
	u8 *end = bytes + CLNP_FIXED_SIZE;
	unsigned int i;

	bytes[CLNP_PROTOCOL] = ESIS_NLPID;
	bytes[CLNP_VERSION] = CLNP_VERSION_1;
	bytes[ESIS_RESERVED] = 0;
	bytes[ESIS_TYPE] = pdu->type;
	put_unaligned_be16(pdu->holding_time, bytes + ESIS_HOLDING_TIME);
	if (pdu->type == ESIS_ESH)
		*end++ = pdu->count;
	for (i = 0; i < pdu->count; i++) {
		end = clnp_put_address(end, address);
		address += clnp_address_size(address);
	}
	if (pdu->type == ESIS_RD) {
		*end++ = ESIS_LLADDR_LEN;
		memcpy(end, pdu->lladdr, ESIS_LLADDR_LEN);
		end += ESIS_LLADDR_LEN;
		if (pdu->router)
			end = clnp_put_address(end, pdu->router);
		else
			*end++ = 0;
	}
	if (pdu->cause)
		end = put_options(end, bytes + ESIS_PDU_MAX, pdu->cause);
	if (!end)
		return 0;
	bytes[CLNP_HEADER_LEN] = end - bytes;
	clnp_checksum_make(bytes, end - bytes);
	return end - bytes;
}
