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
struct probe_query probe_parse_name(const u8 *payload, size_t len)
{
	struct probe_query query = { .value = payload,
				     .kind = XECHO_KIND_NAME };
	size_t i = 0;

	while (i < len && payload[i])
		i++;
	query.len = i;
	while (i < len && !payload[i])
		i++;
	return query.len && i == len ? query : PROBE_MALFORMED_QUERY;
}

/* Returns false if no address of the family has that size. */
static bool classify(struct probe_query *query, u16 afi)
{
	switch (afi) {
	case AFI_IPV4:
	case AFI_IPV6:
		query->address = PROBE_ADDRESS_IP;
		return query->len == (afi == AFI_IPV4 ? 4 : 16);
	case AFI_NSAP:
		query->address = PROBE_ADDRESS_NSAP;
		return query->len >= 2 && query->len <= XECHO_NSAP_MAX;
	case AFI_IEEE_802:
		query->address = PROBE_ADDRESS_MAC;
		return query->len == 6 || query->len == 8;
	case AFI_MAC_48:
	case AFI_MAC_64:
		query->address = PROBE_ADDRESS_MAC;
		return query->len == (afi == AFI_MAC_48 ? 6 : 8);
	default:
		query->address = PROBE_ADDRESS_UNKNOWN;
		return true;
	}
}

struct probe_query probe_parse_address(const u8 *payload, size_t len,
				       enum xecho_kind kind)
{
	struct probe_query query = { .kind = kind };

	if (len < ADDRESS_HEADER)
		return PROBE_MALFORMED_QUERY;
	len -= ADDRESS_HEADER;
	query.value = payload + ADDRESS_HEADER;
	query.len = payload[2];
	if (len < query.len || len > (size_t)(query.len + 3) / 4 * 4 ||
	    !classify(&query, get_unaligned_be16(payload)))
		return PROBE_MALFORMED_QUERY;
	return query;
}
