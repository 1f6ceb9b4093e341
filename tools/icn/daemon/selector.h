/* SPDX-License-Identifier: GPL-2.0 */
/* Which Interests are alike, and which answers belong to them. */
#ifndef XECHO_ICN_SELECTOR_H
#define XECHO_ICN_SELECTOR_H

#include "icn/wire/packet.h"

/*
 * What must be equal, beside the name, for two Interests to share an entry. The
 * numbers are hashes under a secret key, or 0 for a field that is absent.
 */
struct selector {
	uint64_t key_id, hints, label;
	uint64_t name; /* only if the entry is found by a digest */
	uint8_t format, mode, depth;
	bool echo, can_be_prefix, must_be_fresh, has_path, by_digest;
};

/* Draws the secret key. */
void selectors_start(void);

/* A hash under that key. It is 0 only for SPAN_NONE. */
uint64_t selector_hash(struct span s);

struct selector selector_of(const struct packet *p);
bool selector_equal(const struct selector *a, const struct selector *b);
/*
 * Whether @data satisfies an entry with this selector. The caller has found the
 * entry by a prefix of the Data's name, or by its digest.
 */
bool selector_takes(const struct selector *s, const struct packet *data);
/*
 * How well the Interest in a Nack matches an entry: 0 if it cannot be that
 * entry's, and otherwise the higher the better.
 */
int selector_fit(const struct selector *s, const struct selector *returned);

#endif
