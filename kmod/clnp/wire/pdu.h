/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The header of CLNP, the connectionless network protocol (ISO 8473, RFC 994),
 * as bytes. A packet is a PDU (protocol data unit), and is called sound if
 * clnp_parse() finds no fault in it.
 *
 * An address is an NSAP (network service access point), whose last octet is a
 * selector. With the selector 0 it is a NET (network entity title), and names a
 * system. Everywhere in this module an address is a pointer to its wire form: a
 * length octet, then the NSAP.
 */
#ifndef _XECHO_CLNP_PDU_H
#define _XECHO_CLNP_PDU_H

#include <linux/string.h>
#include <linux/types.h>
#include <linux/xecho.h>

#include "clnp/wire/checksum.h"

/* The network layer protocol identifier, which is a PDU's first octet. */
#define CLNP_NLPID 0x81
#define CLNP_VERSION_1 1
#define CLNP_HEADER_MAX 254
#define CLNP_PDU_MAX 65535
#define CLNP_ADDRESS_SIZE (1 + XECHO_NSAP_MAX)
/* IS-IS reads a NET as an area, a system ID of this length, and a selector. */
#define CLNP_SYSTEM_ID_LEN 6
/* Segments begin at multiples of this. */
#define CLNP_UNIT 8

/*
 * This much of a received PDU is made linear: enough for its header, and for
 * the header that it may quote.
 */
#define CLNP_PULL (2 * CLNP_HEADER_MAX)

/* Offsets in the header. */
enum {
	CLNP_PROTOCOL = 0,
	CLNP_HEADER_LEN = 1,
	CLNP_VERSION = 2,
	CLNP_LIFETIME = 3,
	CLNP_FLAGS = 4,
	CLNP_SEGMENT_LEN = 5,
	CLNP_FIXED_SIZE = 9,
};

/* Offsets in the segmentation part. */
enum {
	CLNP_PART_ID = 0,
	CLNP_PART_OFFSET = 2,
	CLNP_PART_TOTAL = 4,
	CLNP_PART_SIZE = 6,
};

#define CLNP_MAY_SEGMENT 0x80
#define CLNP_MORE_SEGMENTS 0x40
#define CLNP_WANTS_REPORT 0x20
#define CLNP_TYPE_MASK 0x1f

/* Error report, data, echo request and echo reply. */
enum clnp_type {
	CLNP_ER = 0x01,
	CLNP_DT = 0x1c,
	CLNP_ERQ = 0x1e,
	CLNP_ERP = 0x1f,
};

enum clnp_option {
	CLNP_PADDING,
	CLNP_SECURITY,
	CLNP_SOURCE_ROUTE,
	CLNP_RECORD_ROUTE,
	CLNP_QOS,
	CLNP_PRIORITY,
	CLNP_REASON,
	CLNP_OPTION_COUNT,
};

extern const u8 clnp_option_codes[CLNP_OPTION_COUNT];

/* Offsets in an option; the last three in a source or record route. */
enum {
	CLNP_OPTION_LEN = 1,
	CLNP_OPTION_VALUE = 2,
	CLNP_ROUTE_KIND = 2,
	CLNP_ROUTE_POINTER = 3,
	CLNP_ROUTE_ENTRIES = 4,
};

#define CLNP_ROUTE_COMPLETE 1
/*
 * A route's pointer counts octets from 1, starting at CLNP_ROUTE_KIND. So this
 * value points to the first entry.
 */
#define CLNP_ROUTE_START 3
#define CLNP_ROUTE_FULL 0xff
/* In the first octet of the security and QoS options; all set is "global". */
#define CLNP_FORMAT_MASK 0xc0
/* In the global QoS option: the PDU has passed a congested router. */
#define CLNP_QOS_CONGESTED 0x08

/* The reasons for discard that this module gives. */
enum clnp_reason {
	CLNP_NO_FAULT = 0x00,
	CLNP_BAD_PROCEDURE = 0x01,
	CLNP_BAD_CHECKSUM = 0x02,
	CLNP_CONGESTION = 0x03,
	CLNP_BAD_SYNTAX = 0x04,
	CLNP_NEEDS_SEGMENTING = 0x05,
	CLNP_INCOMPLETE = 0x06,
	CLNP_DUPLICATE_OPTION = 0x07,
	CLNP_UNREACHABLE = 0x80,
	CLNP_UNKNOWN_DESTINATION = 0x81,
	CLNP_ROUTE_UNFINISHED = 0x90,
	CLNP_ROUTE_BAD_SYNTAX = 0x91,
	CLNP_ROUTE_UNKNOWN_ADDRESS = 0x92,
	CLNP_ROUTE_NOT_ACCEPTABLE = 0x93,
	CLNP_EXPIRED = 0xa0,
	CLNP_REASSEMBLY_EXPIRED = 0xa1,
	CLNP_UNSUPPORTED_OPTION = 0xb0,
	CLNP_UNSUPPORTED_VERSION = 0xb1,
	CLNP_UNSUPPORTED_SECURITY = 0xb2,
	CLNP_UNSUPPORTED_SOURCE_ROUTE = 0xb3,
	CLNP_UNSUPPORTED_RECORD_ROUTE = 0xb4,
	CLNP_INTERFERENCE = 0xc0,
};

/* The value of the reason option. */
struct clnp_fault {
	u8 reason;
	/* The first octet of the field at fault, from 1; or 0. */
	u8 pointer;
};

static inline struct clnp_fault clnp_fault_at(u8 reason, unsigned int offset)
{
	return (struct clnp_fault){ reason, offset + 1 };
}

static inline struct clnp_fault clnp_fault(u8 reason)
{
	return (struct clnp_fault){ reason, 0 };
}

/*
 * A parsed header. It holds offsets, so only @header has to be updated when the
 * bytes move.
 */
struct clnp_pdu {
	const u8 *header;
	/*
	 * The length of this segment, with its header. If the header claims
	 * more than was received, this is what was received.
	 */
	u16 len;
	/* Zero without a segmentation part. */
	u16 id;
	u16 offset;
	u16 total;
	u8 header_len;
	u8 flags;
	u8 source_at;
	u8 options_at;
	/* 0 for an option that is absent, or not known to be well formed. */
	u8 option_at[CLNP_OPTION_COUNT];
	struct clnp_fault fault;
};

static inline unsigned int clnp_address_size(const u8 *address)
{
	return 1 + address[0];
}

static inline u8 clnp_selector(const u8 *address)
{
	return address[address[0]];
}

/* Whether two addresses differ in their selectors at most. */
static inline bool clnp_same_system(const u8 *a, const u8 *b)
{
	return a[0] == b[0] && !memcmp(a, b, a[0]);
}

static inline bool clnp_same_address(const u8 *a, const u8 *b)
{
	return clnp_same_system(a, b) && clnp_selector(a) == clnp_selector(b);
}

/* Returns the octet after the copy. */
static inline u8 *clnp_put_address(u8 *to, const u8 *address)
{
	unsigned int size = clnp_address_size(address);

	memcpy(to, address, size);
	return to + size;
}

/* The offset after the address at @at, or 0 if none ends by @end. */
static inline unsigned int clnp_skip_address(const u8 *bytes, unsigned int at,
					     unsigned int end)
{
	if (at >= end || !bytes[at] || bytes[at] > XECHO_NSAP_MAX)
		return 0;
	at += clnp_address_size(bytes + at);
	return at <= end ? at : 0;
}

/* The offset of the segmentation part in a header that is well formed. */
static inline unsigned int clnp_part_at(const u8 *header)
{
	unsigned int at = CLNP_FIXED_SIZE + 1 + header[CLNP_FIXED_SIZE];

	return at + clnp_address_size(header + at);
}

static inline enum clnp_type clnp_type(const struct clnp_pdu *pdu)
{
	return pdu->flags & CLNP_TYPE_MASK;
}

static inline const u8 *clnp_destination(const struct clnp_pdu *pdu)
{
	return pdu->header + CLNP_FIXED_SIZE;
}

static inline const u8 *clnp_source(const struct clnp_pdu *pdu)
{
	return pdu->header + pdu->source_at;
}

static inline bool clnp_is_segment(const struct clnp_pdu *pdu)
{
	return pdu->flags & CLNP_MORE_SEGMENTS || pdu->offset;
}

/* The option from its code on, or NULL. */
static inline const u8 *clnp_option(const struct clnp_pdu *pdu,
				    enum clnp_option option)
{
	return pdu->option_at[option] ? pdu->header + pdu->option_at[option] :
					NULL;
}

static inline unsigned int clnp_option_size(const u8 *option)
{
	return CLNP_OPTION_VALUE + option[CLNP_OPTION_LEN];
}

/* The offset in a route option at which its pointer points. */
static inline unsigned int clnp_route_cursor(const u8 *route)
{
	return route[CLNP_ROUTE_POINTER] + 1;
}

/* The next router to visit; NULL if none is left, or if @route is NULL. */
static inline const u8 *clnp_route_next(const u8 *route)
{
	if (!route || clnp_route_cursor(route) >= clnp_option_size(route))
		return NULL;
	return route + clnp_route_cursor(route);
}

static inline bool clnp_route_is_complete(const u8 *route)
{
	return route && route[CLNP_ROUTE_KIND] == CLNP_ROUTE_COMPLETE;
}

/*
 * Returns false if not even the addresses can be read. Otherwise @pdu->fault
 * tells whether the PDU is sound. Of the @len bytes it reads only the header.
 */
bool clnp_parse(struct clnp_pdu *pdu, const u8 *bytes, unsigned int len);

/* The offset in a record route option at which its entries end. */
unsigned int clnp_recorded_end(const u8 *route);

#endif /* _XECHO_CLNP_PDU_H */
