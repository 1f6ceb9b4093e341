// SPDX-License-Identifier: GPL-2.0
#include "core/compat.h"

#include "codec.h"

#define EXTENSION_VERSION 2
#define OBJECT_HEADER 4
#define ADDRESS_HEADER 4

enum {
	CTYPE_NAME = 1,
	CTYPE_INDEX,
	CTYPE_ADDRESS
};

/* IANA's address family numbers. */
enum {
	AFI_IPV4 = 1,
	AFI_IPV6 = 2,
	AFI_NSAP = 3,
	AFI_IEEE_802 = 6,
	AFI_MAC_48 = 16389,
	AFI_MAC_64 = 16390,
};

/* Ones' complement sums work in either byte order; little-endian it is. */
static bool sums_to_ones(const u8 *bytes, size_t len)
{
	u64 sum = 0;
	size_t i;

	for (; len >= 4; bytes += 4, len -= 4)
		sum += get_unaligned_le32(bytes);
	for (i = 0; i < len; i++)
		sum += (u32)bytes[i] << (i * 8);
	sum = (u32)sum % 0xffff + (sum >> 32);
	return (u32)sum % 0xffff == 0;
}

/* Real senders leave out the padding, so any amount will do. */
static bool parse_name(struct probe_query *query, const u8 *payload, size_t len)
{
	size_t i = 0;

	while (i < len && payload[i])
		i++;
	query->value = payload;
	query->len = i;
	while (i < len && !payload[i])
		i++;
	return query->len && i == len;
}

static bool parse_address(struct probe_query *query, const u8 *payload,
			  size_t len)
{
	size_t size;

	if (len < ADDRESS_HEADER)
		return false;
	len -= ADDRESS_HEADER;
	size = payload[2];
	if (len < size || len > (size + 3) / 4 * 4)
		return false;
	query->value = payload + ADDRESS_HEADER;
	query->len = size;

	switch (get_unaligned_be16(payload)) {
	case AFI_IPV4:
		query->address = PROBE_ADDRESS_IP;
		return size == 4;
	case AFI_IPV6:
		query->address = PROBE_ADDRESS_IP;
		return size == 16;
	case AFI_NSAP:
		query->address = PROBE_ADDRESS_NSAP;
		return size >= 2 && size <= XECHO_NSAP_MAX;
	case AFI_IEEE_802:
		query->address = PROBE_ADDRESS_MAC;
		return size == 6 || size == 8;
	case AFI_MAC_48:
		query->address = PROBE_ADDRESS_MAC;
		return size == 6;
	case AFI_MAC_64:
		query->address = PROBE_ADDRESS_MAC;
		return size == 8;
	default:
		query->address = PROBE_ADDRESS_UNKNOWN;
		return true;
	}
}

bool probe_parse(struct probe_query *query, const u8 *message, size_t len)
{
	const u8 *payload = message + PROBE_PAYLOAD;
	size_t object_len;
	bool local;

	if (len < PROBE_PAYLOAD ||
	    message[PROBE_EXTENSION] >> 4 != EXTENSION_VERSION ||
	    message[PROBE_CLASS] != PROBE_CLASS_INTERFACE)
		return false;
	object_len = get_unaligned_be16(message + PROBE_OBJECT);
	if (object_len < OBJECT_HEADER || object_len > len - PROBE_OBJECT)
		return false;
	/* It ends with the object. 0 is "none sent", as in RFC 4884. */
	if (get_unaligned_be16(message + PROBE_EXTENSION_CHECKSUM) &&
	    !sums_to_ones(message + PROBE_EXTENSION,
			  PROBE_OBJECT - PROBE_EXTENSION + object_len))
		return false;

	len = object_len - OBJECT_HEADER;
	local = message[PROBE_FLAGS] & PROBE_LOCAL;
	switch (message[PROBE_CTYPE]) {
	case CTYPE_NAME:
		query->kind = XECHO_KIND_NAME;
		return local && parse_name(query, payload, len);
	case CTYPE_INDEX:
		if (!local || len != sizeof(u32))
			return false;
		query->kind = XECHO_KIND_INDEX;
		query->index = get_unaligned_be32(payload);
		return true;
	case CTYPE_ADDRESS:
		query->kind = local ? XECHO_KIND_ADDRESS : XECHO_KIND_NEIGHBOR;
		return parse_address(query, payload, len);
	default:
		return false;
	}
}

void probe_make_reply(u8 *message, struct probe_result result)
{
	/* RFC 1624, for the type and code, and for the flags. */
	u32 sum = (u16)~get_unaligned_be16(message + PROBE_CHECKSUM) +
		  (u16)~get_unaligned_be16(message) +
		  (u16)~message[PROBE_FLAGS];

	/* In both IP versions the reply's type follows the request's. */
	message[PROBE_TYPE]++;
	message[PROBE_CODE] = result.code;
	message[PROBE_FLAGS] = result.flags;

	sum += get_unaligned_be16(message) + result.flags;
	sum = (sum & 0xffff) + (sum >> 16);
	sum += sum >> 16;
	put_unaligned_be16((u16)~sum, message + PROBE_CHECKSUM);
}
