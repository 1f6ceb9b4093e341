// SPDX-License-Identifier: GPL-2.0
#include "codec.h"
#include "sum.h"

#define ADDRESS_HEADER 4
#define MALFORMED_QUERY ((struct xecho_query){})

/* IANA's address family numbers. */
enum {
	AFI_IPV4 = 1,
	AFI_IPV6 = 2,
	AFI_NSAP = 3,
	AFI_IEEE_802 = 6,
	AFI_MAC_48 = 16389,
	AFI_MAC_64 = 16390,
};

/*
 * A name should be padded with NULs, but real senders leave the padding out. So
 * any number of NULs may follow it.
 */
static struct xecho_query parse_name(const u8 *payload, size_t len)
{
	struct xecho_query query = { .value = payload,
				     .kind = XECHO_KIND_NAME };
	size_t i = 0;

	while (i < len && payload[i])
		i++;
	query.len = i;
	while (i < len && !payload[i])
		i++;
	return query.len && i == len ? query : MALFORMED_QUERY;
}

/* Returns false if no address of the family has that size. */
static bool classify(struct xecho_query *query, u16 afi)
{
	switch (afi) {
	case AFI_IPV4:
	case AFI_IPV6:
		query->address = XECHO_ADDRESS_IP;
		return query->len == (afi == AFI_IPV4 ? 4 : 16);
	case AFI_NSAP:
		query->address = XECHO_ADDRESS_NSAP;
		return query->len >= 2 && query->len <= XECHO_NSAP_MAX;
	case AFI_IEEE_802:
		query->address = XECHO_ADDRESS_MAC;
		return query->len == 6 || query->len == 8;
	case AFI_MAC_48:
	case AFI_MAC_64:
		query->address = XECHO_ADDRESS_MAC;
		return query->len == (afi == AFI_MAC_48 ? 6 : 8);
	default:
		query->address = XECHO_ADDRESS_UNKNOWN;
		return true;
	}
}

static struct xecho_query parse_address(const u8 *payload, size_t len,
					enum xecho_kind kind)
{
	struct xecho_query query = { .kind = kind };

	if (len < ADDRESS_HEADER)
		return MALFORMED_QUERY;
	len -= ADDRESS_HEADER;
	query.value = payload + ADDRESS_HEADER;
	query.len = payload[2];
	if (len < query.len || len > (size_t)(query.len + 3) / 4 * 4 ||
	    !classify(&query, get_unaligned_be16(payload)))
		return MALFORMED_QUERY;
	return query;
}

struct xecho_query probe_parse(const u8 *message, size_t len)
{
	const u8 *payload = message + PROBE_PAYLOAD;
	size_t end;
	bool local;

	if (len < PROBE_PAYLOAD ||
	    message[PROBE_EXTENSION] >> 4 != PROBE_EXTENSION_VERSION ||
	    message[PROBE_CLASS] != PROBE_CLASS_INTERFACE)
		return MALFORMED_QUERY;
	end = PROBE_OBJECT + get_unaligned_be16(message + PROBE_OBJECT);
	if (end < PROBE_PAYLOAD || end > len)
		return MALFORMED_QUERY;
	/*
	 * The extension's checksum covers its header and the object, but no
	 * data after that. A checksum of 0 means that none was sent, as in RFC
	 * 4884.
	 */
	if (get_unaligned_be16(message + PROBE_EXTENSION_CHECKSUM) &&
	    !probe_sum_is_right(probe_sum(message + PROBE_EXTENSION,
					  end - PROBE_EXTENSION)))
		return MALFORMED_QUERY;

	len = end - PROBE_PAYLOAD;
	local = message[PROBE_FLAGS] & PROBE_LOCAL;
	if (message[PROBE_CTYPE] == PROBE_BY_INDEX && local &&
	    len == sizeof(u32))
		return (struct xecho_query){ .index = get_unaligned_be32(
						     payload),
					     .kind = XECHO_KIND_INDEX };
	if (message[PROBE_CTYPE] == PROBE_BY_NAME && local)
		return parse_name(payload, len);
	if (message[PROBE_CTYPE] == PROBE_BY_ADDRESS)
		return parse_address(payload, len,
				     local ? XECHO_KIND_ADDRESS :
					     XECHO_KIND_NEIGHBOR);
	return MALFORMED_QUERY;
}

void probe_make_reply(u8 *message, struct probe_result result)
{
	/* In both IP versions, the reply's type is the request's plus one. */
	u16 head = (u8)(message[PROBE_TYPE] + 1) | result.code << 8;
	/*
	 * Update the checksum as in RFC 1624: subtract the old type, code and
	 * flags, and add the new ones.
	 */
	u64 sum = (u64)~get_unaligned_le32(message) +
		  (u16) ~(message[PROBE_FLAGS] << 8) + head +
		  (result.flags << 8);

	put_unaligned_le32(head | (u32)~probe_fold(sum) << 16, message);
	message[PROBE_FLAGS] = result.flags;
}
