/* SPDX-License-Identifier: GPL-2.0 */
/*
 * NDN's Dead Nonce List. The PIT tells a loop only while the Interest is pending,
 * so this remembers nonces for a while after that.
 */
#ifndef XECHO_ICN_DEAD_NONCES_H
#define XECHO_ICN_DEAD_NONCES_H

#include "lib/util.h"

#define DEAD_NONCE_TIME (6 * SEC)
/* The table's size. A new nonce replaces any that hashes to its slot. */
#define DEAD_NONCES_MAX 65536

/* @name is a keyed hash of the Interest's name. */
void dead_nonce_add(uint64_t name, uint32_t nonce, uint32_t face);
/*
 * Whether this nonce came from another face before. From the same face it is a
 * retransmission, and no loop.
 */
bool dead_nonce_loops(uint64_t name, uint32_t nonce, uint32_t face,
		      int64_t now);

#endif
