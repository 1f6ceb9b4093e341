/* SPDX-License-Identifier: GPL-2.0 */
/*
 * With the Interledger Dynamic Configuration Protocol (ILDCP), a child node
 * learns its address and asset from its parent.
 */
#ifndef XECHO_ILP_ILDCP_H
#define XECHO_ILP_ILDCP_H

#include "interledger/wire/packet.h"

#define ILDCP_DESTINATION "peer.config"
#define ILDCP_CODE_MAX 64
#define ILDCP_DATA_MAX (ILP_ADDRESS_MAX + ILDCP_CODE_MAX + 8)

/* The hash of the fulfillment, which is all zeroes. */
extern const uint8_t ildcp_condition[ILP_HASH_LEN];

struct ilp_asset {
	uint8_t scale;
	char code[ILDCP_CODE_MAX + 1]; /* any bytes but NUL: escape it */
};

struct ildcp_info {
	char address[ILP_ADDRESS_MAX + 1];
	struct ilp_asset asset;
};

/* The Prepare that asks a parent for an address. */
struct ilp_packet ildcp_query(int64_t expires_ms);

bool ildcp_decode(struct span data, struct ildcp_info *info);
void ildcp_encode(struct oer_writer *out, const struct ildcp_info *info);

#endif
