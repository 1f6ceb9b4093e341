/* SPDX-License-Identifier: GPL-2.0 */
/* CCNx 1.0 as RFC 8609 encodes it, with the numbers of RFC 9508 and 9531. */
#ifndef XECHO_ICN_CCNX_H
#define XECHO_ICN_CCNX_H

#include "icn/wire/packet.h"
#include "icn/wire/unassigned.h"

#define CCNX_VERSION 1

struct ccnx_header {
	uint8_t version, type;
	uint8_t length[2];
	uint8_t hop_limit, return_code, flags, header_length;
};

enum {
	PT_INTEREST = 0,
	PT_CONTENT = 1,
	PT_RETURN = 2,
	PT_ECHO_REQUEST = 5,
	PT_ECHO_REPLY = 6,
};

/* Hop-by-hop headers. */
enum {
	T_INTLIFE = 1,
	T_CACHETIME = 2,
	T_MSGHASH = 3,
	T_PATH_LABEL = 10,
};

/* The top level. */
enum {
	T_INTEREST = 1,
	T_OBJECT = 2,
	T_VALIDATION_ALG = 3,
	T_VALIDATION_PAYLOAD = 4,
	T_DISCOVERY = 5,
	T_ECHO_FIGURE = 6, /* drawn in RFC 9508, against its text */
};

/* In a message. */
enum {
	T_NAME = 0,
	T_PAYLOAD = 1,
	T_KEYIDRESTR = 2,
	T_OBJHASHRESTR = 3,
	T_PAYLDTYPE = 5,
	T_EXPIRY = 6,
	T_PAD = 0x0ffe,
};

enum {
	T_PAYLOADTYPE_DATA = 0,
	T_PAYLOADTYPE_KEY = 1,
};

/* In a ValidationAlgorithm. */
enum {
	T_RSA_SHA256 = 5,
	T_EC_SECP_256K1 = 6,
	T_EC_SECP_384R1 = 7,
	T_KEYID = 9,
	T_KEYLINK = 14,
};

#define T_NAMESEGMENT 1
#define T_SHA256 1

/*
 * A generic component has type 1 in CCNx and type 8 in struct name. Swapping
 * the two converts in either direction.
 */
static inline uint16_t ccnx_segment_type(uint16_t type)
{
	if (type == T_NAMESEGMENT)
		return COMPONENT_GENERIC;
	return type == COMPONENT_GENERIC ? T_NAMESEGMENT : type;
}

/* The hint's type is experimental, so others may use it for something else. */
static inline bool ccnx_is_hint(const struct tlv *header)
{
	return header->type == CCNX_FORWARDING_HINT && header->value.len >= 4 &&
	       span_number(SPAN(header->value.data, 2)) == T_NAME;
}

/* ccnx_decode.c */
ssize_t ccnx_length(struct span head);
bool ccnx_take(struct span *from, struct tlv *t);
bool ccnx_take_name(struct span *from, struct name *name);
enum decoded ccnx_decode(struct span frame, struct packet *p);
bool ccnx_read_echo(struct span payload, struct echo *echo);

#endif
