/* SPDX-License-Identifier: GPL-2.0 */
/* NDNLPv2 fragments: cutting a frame up, and reading and joining the pieces. */
#ifndef XECHO_ICN_FRAGMENT_H
#define XECHO_ICN_FRAGMENT_H

#include "icn/wire/packet.h"

/* The most fragments that one packet may have, as in NFD. */
#define FRAGMENTS_MAX 400
/* With less, the link headers of a first fragment would leave it no room. */
#define SMALLEST_MTU 256

struct fragment {
	uint64_t first; /* the sequence number of its packet's first fragment */
	unsigned int index, count;
	/* Its link headers. Those of the first fragment apply to the packet. */
	struct span headers;
	struct span piece;
};

typedef void (*frame_fn)(struct span frame, void *ctx);

/* Reads a frame that was DECODED_FRAGMENT. False if it is malformed. */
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
