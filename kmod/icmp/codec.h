/* SPDX-License-Identifier: GPL-2.0 */
/* The ICMP Extended Echo message (RFC 8335), as bytes. */
#ifndef _XECHO_ICMP_CODEC_H
#define _XECHO_ICMP_CODEC_H

#include <linux/types.h>
#include <linux/xecho.h>

#include "core/compat.h"

/* Offsets in the message. */
enum {
	PROBE_TYPE = 0,
	PROBE_CODE = 1,
	PROBE_CHECKSUM = 2,
	PROBE_FLAGS = 7,
	PROBE_EXTENSION = 8,
	PROBE_EXTENSION_CHECKSUM = 10,
	PROBE_OBJECT = 12,
	PROBE_CLASS = 14,
	PROBE_CTYPE = 15,
	PROBE_PAYLOAD = 16,
};

#define PROBE_LOCAL 0x01
#define PROBE_EXTENSION_VERSION 2
#define PROBE_CLASS_INTERFACE 3

enum {
	PROBE_BY_NAME = 1,
	PROBE_BY_INDEX,
	PROBE_BY_ADDRESS,
};

enum probe_code {
	PROBE_NO_ERROR,
	PROBE_MALFORMED,
	PROBE_NO_SUCH_INTERFACE,
	PROBE_NO_SUCH_ENTRY,
	PROBE_MULTIPLE,
};

/* A reply's flags: these three bits, or a neighbour's state. */
enum {
	PROBE_IPV6 = 0x01,
	PROBE_IPV4 = 0x02,
	PROBE_ACTIVE = 0x04,
	PROBE_INCOMPLETE = 1 << 5,
	PROBE_REACHABLE = 2 << 5,
	PROBE_STALE = 3 << 5,
	PROBE_DELAY = 4 << 5,
	PROBE_PROBE = 5 << 5,
	PROBE_FAILED = 6 << 5,
};

enum probe_address {
	PROBE_ADDRESS_UNKNOWN,
	PROBE_ADDRESS_IP,
	PROBE_ADDRESS_MAC,
	PROBE_ADDRESS_NSAP,
};

struct probe_query {
	/* A name or an address, without padding, within the message. */
	const u8 *value;
	union {
		u32 len;
		u32 index;
	};
	u8 kind; /* enum xecho_kind; 0 if the query is malformed */
	u8 address; /* enum probe_address; @len suits it */
};

struct probe_result {
	u8 code; /* enum probe_code */
	u8 flags;
};

/*
 * The kind of query, for the policy to judge before anything is parsed; all
 * three local kinds if the message does not say. @len is at least
 * PROBE_EXTENSION, and no more than PROBE_PAYLOAD bytes are read.
 */
static __always_inline unsigned int probe_kinds(const u8 *message, size_t len)
{
	if (!(message[PROBE_FLAGS] & PROBE_LOCAL))
		return XECHO_KIND_NEIGHBOR;
	/* The C-Types are in the order of the kinds' bits. */
	if (len >= PROBE_PAYLOAD &&
	    message[PROBE_CLASS] == PROBE_CLASS_INTERFACE &&
	    message[PROBE_CTYPE] >= PROBE_BY_NAME &&
	    message[PROBE_CTYPE] <= PROBE_BY_ADDRESS)
		return 1U << (message[PROBE_CTYPE] - PROBE_BY_NAME);
	return XECHO_KIND_NAME | XECHO_KIND_INDEX | XECHO_KIND_ADDRESS;
}

/* Ones' complement sums work in either byte order; these are little-endian. */
static __always_inline u16 probe_fold(u64 sum)
{
	u32 half;

	sum += sum << 32 | sum >> 32;
	half = sum >> 32;
	half += half << 16 | half >> 16;
	return half >> 16;
}

static __always_inline u16 probe_sum(const u8 *bytes, size_t len, u64 sum)
{
	const u8 *end = bytes + len / 4 * 4;

	for (; bytes < end; bytes += 4)
		sum += get_unaligned_le32(bytes);
	for (len %= 4; len--;)
		sum += (u32)bytes[len] << (len * 8);
	return probe_fold(sum);
}

#define PROBE_MALFORMED_QUERY ((struct probe_query){})

struct probe_query probe_parse_name(const u8 *payload, size_t len);
struct probe_query probe_parse_address(const u8 *payload, size_t len,
				       enum xecho_kind kind);

static __always_inline struct probe_query probe_parse(const u8 *message,
						      size_t len)
{
	const u8 *payload = message + PROBE_PAYLOAD;
	size_t end;
	bool local;

	if (len < PROBE_PAYLOAD ||
	    message[PROBE_EXTENSION] >> 4 != PROBE_EXTENSION_VERSION ||
	    message[PROBE_CLASS] != PROBE_CLASS_INTERFACE)
		return PROBE_MALFORMED_QUERY;
	end = PROBE_OBJECT + get_unaligned_be16(message + PROBE_OBJECT);
	if (end < PROBE_PAYLOAD || end > len)
		return PROBE_MALFORMED_QUERY;
	/* It ends with the object. 0 is "none sent", as in RFC 4884. */
	if (get_unaligned_be16(message + PROBE_EXTENSION_CHECKSUM) &&
	    probe_sum(message + PROBE_EXTENSION, end - PROBE_EXTENSION, 0) !=
		    0xffff)
		return PROBE_MALFORMED_QUERY;

	len = end - PROBE_PAYLOAD;
	local = message[PROBE_FLAGS] & PROBE_LOCAL;
	if (message[PROBE_CTYPE] == PROBE_BY_INDEX && local &&
	    len == sizeof(u32))
		return (struct probe_query){ .index = get_unaligned_be32(
						     payload),
					     .kind = XECHO_KIND_INDEX };
	if (message[PROBE_CTYPE] == PROBE_BY_NAME && local)
		return probe_parse_name(payload, len);
	if (message[PROBE_CTYPE] == PROBE_BY_ADDRESS)
		return probe_parse_address(payload, len,
					   local ? XECHO_KIND_ADDRESS :
						   XECHO_KIND_NEIGHBOR);
	return PROBE_MALFORMED_QUERY;
}

/* Turns a request whose checksum is right into its reply, in place. */
static __always_inline void probe_make_reply(u8 *message,
					     struct probe_result result)
{
	/* In both IP versions the reply's type follows the request's. */
	u16 head = (u8)(message[PROBE_TYPE] + 1) | result.code << 8;
	/* RFC 1624: out go the old type, code, checksum and flags. */
	u64 sum = (u64)~get_unaligned_le32(message) +
		  (u16) ~(message[PROBE_FLAGS] << 8) + head +
		  (result.flags << 8);

	put_unaligned_le32(head | (u32)~probe_fold(sum) << 16, message);
	message[PROBE_FLAGS] = result.flags;
}

#endif /* _XECHO_ICMP_CODEC_H */
