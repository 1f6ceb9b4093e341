/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Entries of the ARP table and the IPv6 neighbour cache. The tables are only
 * read, so nothing starts a resolution. An address has 4 or 16 bytes. Both
 * functions need RCU with BH off.
 */
#ifndef _XECHO_NEIGHBOR_H
#define _XECHO_NEIGHBOR_H

#include "index.h"

/* The links in the domain of @viewer that have an entry for @address. */
struct xecho_match xecho_match_neighbor(const struct xecho_state *state,
					const struct xecho_link *viewer,
					const u8 *address, size_t len);
bool xecho_has_neighbor(const struct xecho_link *link, const u8 *address,
			size_t len);

#endif /* _XECHO_NEIGHBOR_H */
