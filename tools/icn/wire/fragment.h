/* SPDX-License-Identifier: GPL-2.0 */
/* NDNLPv2 fragments: cutting a frame up, and reading and joining the pieces. */
#ifndef XECHO_ICN_FRAGMENT_H
#define XECHO_ICN_FRAGMENT_H

#include "icn/wire/packet.h"

/* For one packet, as in NFD. */
#define FRAGMENTS_MAX 400
/* With less, the link headers of a first fragment would leave it no room. */
#define SMALLEST_MTU 256

struct fragment {
	uint64_t first; /* the sequence number of its packet's first fragment */
	unsigned int index, count;
	struct span
		headers; /* all of them; the first fragment's are the packet's */
	struct span piece;
};

typedef void (*frame_fn)(struct span frame, void *ctx);

/* For a frame that was DECODED_FRAGMENT. False if it is malformed. */
bool ndn_read_fragment(struct span frame, struct fragment *f);
/* Writes the frame of @message, with the @headers of its first fragment. */
void ndn_join_fragments(struct writer *w, struct span headers,
			struct span message);
/*
 * Passes the fragments of an encoded @frame to @fn, none larger than @mtu. They
 * are numbered from @sequence, which is left at the next free number.
 */
void ndn_fragment(struct span frame, size_t mtu, uint64_t *sequence,
		  frame_fn fn, void *ctx);

#endif
