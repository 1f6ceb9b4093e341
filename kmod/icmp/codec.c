// SPDX-License-Identifier: GPL-2.0
#include "codec.h"

#define ADDRESS_HEADER 4

/* IANA's address family numbers. */
enum {
	AFI_IPV4 = 1,
	AFI_IPV6 = 2,
	AFI_NSAP = 3,
	AFI_IEEE_802 = 6,
	AFI_MAC_48 = 16389,
	AFI_MAC_64 = 16390,
};

/* Real senders leave out the padding, so any amount will do. */
bool probe_parse_name(struct probe_query *query, const u8 *payload, size_t len)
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

bool probe_parse_address(struct probe_query *query, const u8 *payload,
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
