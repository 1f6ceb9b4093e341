/* SPDX-License-Identifier: GPL-2.0 */
/* The ICMP Extended Echo message of PROBE (RFC 8335), as bytes. */
#ifndef _XECHO_ICMP_CODEC_H
#define _XECHO_ICMP_CODEC_H

#include "core/query.h"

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

struct probe_result {
	u8 code; /* enum probe_code */
	u8 flags;
};

/*
 * The kind of query, for the policy to judge before anything is parsed. If a
 * query about a local link does not say its kind, the result has the bits of
 * name, index and address. @len is at least PROBE_EXTENSION, and no more than
 * PROBE_PAYLOAD bytes are read.
 */
static inline unsigned int probe_kinds(const u8 *message, size_t len)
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

struct xecho_query probe_parse(const u8 *message, size_t len);

/* Turns a request whose checksum is right into its reply, in place. */
void probe_make_reply(u8 *message, struct probe_result result);

#endif /* _XECHO_ICMP_CODEC_H */
