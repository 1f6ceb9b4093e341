/* SPDX-License-Identifier: GPL-2.0 */
/* What a run of icnping asks, and what it remembers of each probe. */
#ifndef XECHO_ICN_ICNPING_H
#define XECHO_ICN_ICNPING_H

#include "icn/key.h"
#include "icn/link/uri.h"
#include "lib/client/client.h"

#define TRUSTED_MAX 64

/* A key that the user pinned: whole, or by its fingerprint alone. */
struct pin {
	struct key *key; /* or NULL */
	uint8_t digest[DIGEST_SIZE];
};

struct ping {
	struct client *c;
	const struct codec *codec;
	struct name name;
	struct uri via;
	bool ndnping, no_cache, explore;
	int64_t lifetime;
	uint8_t hop_limit;
	uint8_t hint_bytes[NAME_BYTES_MAX];
	struct span hints;
	enum path_mode mode;
	bool path_given;
	struct path path;
	unsigned int pin_count;
	struct pin pins[TRUSTED_MAX];
};

/* One of these is a probe's data. */
struct sent {
	uint8_t nonce[ECHO_NONCE_SIZE]; /* first, for probe_find_key() */
	bool steered;
	uint8_t hops; /* the length of the path that steered it */
	unsigned int generation; /* which of its target's paths that was */
};

#endif
