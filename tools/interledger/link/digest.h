/* SPDX-License-Identifier: GPL-2.0 */
#ifndef ILP_DIGEST_H
#define ILP_DIGEST_H

#include "interledger/wire/packet.h"

void sha256(uint8_t hash[ILP_HASH_LEN], const void *data, size_t len);

#endif
