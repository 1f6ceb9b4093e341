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

/* Under that key; 0 only for what is absent. */
uint64_t selector_hash(struct span s);

struct selector selector_of(const struct packet *p);
bool selector_equal(const struct selector *a, const struct selector *b);
/* For Data that was looked up by a prefix of its name, or by its digest. */
bool selector_takes(const struct selector *s, const struct packet *data);
/* How well a returned Interest fits: 0 if it cannot be this one, more if better. */
int selector_fit(const struct selector *s, const struct selector *returned);

#endif
