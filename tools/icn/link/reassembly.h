/* SPDX-License-Identifier: GPL-2.0 */
/* Holding NDNLPv2 fragments until their packet is whole. */
#ifndef XECHO_ICN_REASSEMBLY_H
#define XECHO_ICN_REASSEMBLY_H

#include "icn/wire/fragment.h"

/* The most unfinished packets that are held. Past it, the oldest goes. */
#define PARTIAL_PACKETS_MAX 1024
#define REASSEMBLY_TIME (2 * SEC)

/*
 * Takes a @frame from @sender that was DECODED_FRAGMENT. If that completes a
 * packet, its frame is put in @buf and decoded into @p, with packet_decode()'s
 * result. If more is to come, the result is DECODED_NOTHING.
 */
enum decoded reassemble(uint32_t sender, struct span frame, int64_t now,
			uint8_t buf[FRAME_MAX], struct packet *p);
/* Drops all that is held. */
void reassembly_stop(void);

#endif
