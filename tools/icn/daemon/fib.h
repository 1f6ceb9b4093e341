/* SPDX-License-Identifier: GPL-2.0 */
/* Name prefixes and their next hops. */
#ifndef XECHO_ICN_FIB_H
#define XECHO_ICN_FIB_H

#include "icn/daemon/limits.h"
#include "icn/wire/name.h"

struct nexthop {
	uint32_t face;
	uint32_t cost;
};

struct route {
	uint8_t depth; /* the components of its prefix */
	uint8_t count;
	uint8_t turn, first; /* for taking equal next hops in turn */
	struct nexthop hops[NEXTHOPS_MAX];
};

struct fib;

struct fib *fib_new(size_t max_prefixes);
void fib_free(struct fib *fib);
size_t fib_count(const struct fib *fib);

/*
 * 1 if added, 0 if only the cost was set, -ENOSPC if there are too many
 * prefixes, and -E2BIG if this one has too many next hops.
 */
int fib_add(struct fib *fib, const struct name *prefix, struct nexthop hop);
/* Whether it was there. */
bool fib_remove(struct fib *fib, const struct name *prefix, uint32_t face);
void fib_remove_face(struct fib *fib, uint32_t face);
/* Replaces each face number N with @faces[N]. */
void fib_renumber(struct fib *fib, const uint32_t *faces);

/* The longest match for the first @count components of @name, or NULL. */
struct route *fib_lookup(const struct fib *fib, const struct name *name,
			 unsigned int count);

#endif
