/* SPDX-License-Identifier: GPL-2.0 */
/* What makes a Prepare a ping: a fixed condition, or the echo payload. */
#ifndef XECHO_ILP_ECHO_H
#define XECHO_ILP_ECHO_H

#include "interledger/wire/packet.h"

#define ECHO_DATA_MAX (20 + ILP_ADDRESS_MAX)

extern const uint8_t echo_fixed_fulfillment[ILP_HASH_LEN];
extern const uint8_t echo_fixed_condition[ILP_HASH_LEN];

enum echo_kind {
	ECHO_NONE, /* some other protocol's data */
	ECHO_MALFORMED,
	ECHO_PING,
	ECHO_PONG,
};

/* Sets @return_address for ECHO_PING. */
enum echo_kind echo_decode(struct span data, struct span *return_address);
void echo_encode_ping(struct oer_writer *out, struct span return_address);
struct span echo_pong_data(void);

#endif
