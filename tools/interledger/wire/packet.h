/* SPDX-License-Identifier: GPL-2.0 */
/* ILPv4 packets. A decoded packet points into the bytes that it came from. */
#ifndef XECHO_ILP_PACKET_H
#define XECHO_ILP_PACKET_H

#include "interledger/wire/address.h"

#define ILP_HASH_LEN 32
#define ILP_CODE_LEN 3
#define ILP_DATA_MAX 32767
#define ILP_MESSAGE_MAX 8191

/* A Reject with every field full, and room for the length prefixes. */
#define ILP_PACKET_MAX (ILP_DATA_MAX + ILP_MESSAGE_MAX + ILP_ADDRESS_MAX + 32)

enum ilp_type {
	ILP_PREPARE = 12,
	ILP_FULFILL = 13,
	ILP_REJECT = 14,
};

struct ilp_packet {
	enum ilp_type type;
	union {
		struct { /* Prepare */
			uint64_t amount;
			int64_t expires_ms;
			uint8_t condition[ILP_HASH_LEN];
			struct span destination;
		};
		uint8_t fulfillment[ILP_HASH_LEN];
		struct { /* Reject */
			char code[ILP_CODE_LEN + 1];
			struct span triggered_by; /* may be empty */
			struct span message; /* any bytes: escape it */
		};
	};
	struct span data;
};

bool ilp_packet_decode(struct span bytes, struct ilp_packet *packet);
void ilp_packet_encode(struct oer_writer *out, const struct ilp_packet *packet);

struct ilp_packet ilp_reject(const char *code, const char *triggered_by,
			     const char *message);

/*
 * The data of a Reject with code F08, Amount Too Large. Both amounts are in the
 * units of the node that rejected.
 */
struct ilp_too_large {
	uint64_t received, maximum;
};

/* False if @reject is no F08, or its data lacks the two amounts. */
bool ilp_too_large_decode(const struct ilp_packet *reject,
			  struct ilp_too_large *amounts);

/* A Reject's code in words; for an unknown code, its class. */
const char *ilp_code_name(const char *code);

#endif
