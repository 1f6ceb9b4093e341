/* SPDX-License-Identifier: GPL-2.0 */
/* The Content Store. When it is full, what was used least recently goes. */
#ifndef XECHO_ICN_STORE_H
#define XECHO_ICN_STORE_H

#include "icn/wire/packet.h"

/* Whether such Data is kept at all. */
bool store_admits(const struct packet *data);
/* Keeps a copy, unless it is not admitted or has expired. */
void store_add(const struct packet *data, int64_t now);
/* Decodes an object that satisfies @interest; good until the next change. */
bool store_find(const struct packet *interest, int64_t now,
		struct packet *data);
/* Whether an object has exactly this name. */
bool store_holds(enum format format, struct span name, int64_t now);

/* Evicts down to these limits. */
void store_trim(size_t objects, size_t bytes);
size_t store_count(void);
size_t store_bytes(void);

/* Whether format, name and restrictions match. Freshness is not checked. */
bool data_satisfies(const struct packet *data, const struct packet *interest);

#endif
