/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Packets of the Bilateral Transfer Protocol, BTP/2.0. A decoded packet points
 * into the bytes it came from.
 */
#ifndef XECHO_ILP_BTP_H
#define XECHO_ILP_BTP_H

#include "interledger/wire/oer.h"

#define BTP_CODE_LEN 3
#define BTP_ENTRIES_MAX 16
#define BTP_ERROR_DATA_MAX 8192

enum btp_type {
	BTP_RESPONSE = 1,
	BTP_ERROR = 2,
	BTP_MESSAGE = 6,
	BTP_TRANSFER = 7,
};

enum btp_content {
	BTP_OCTETS = 0,
	BTP_TEXT = 1,
};

/* One sub-protocol's share of a packet. The first entry is the primary. */
struct btp_entry {
	struct span name;
	uint8_t content;
	struct span data;
};

struct btp_packet {
	enum btp_type type;
	uint32_t id;
	uint64_t amount; /* Transfer */
	struct {
		char code[BTP_CODE_LEN + 1];
		struct span name;
		int64_t triggered_ms;
		struct span data;
	} error;
	size_t count;
	struct btp_entry entries[BTP_ENTRIES_MAX];
};

bool btp_decode(struct span bytes, struct btp_packet *packet);
void btp_encode(struct oer_writer *out, const struct btp_packet *packet);

const struct btp_entry *btp_find(const struct btp_packet *packet,
				 const char *name);
bool btp_primary_is(const struct btp_packet *packet, const char *name);
bool btp_names_unique(const struct btp_packet *packet);

#endif
