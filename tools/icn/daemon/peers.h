/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The next hops of the configuration, and their faces. One over TCP or with a
 * numeric address has one face. A UDP host name has a face for each address.
 */
#ifndef XECHO_ICN_PEERS_H
#define XECHO_ICN_PEERS_H

#include "icn/daemon/config.h"
#include "icn/daemon/face.h"
#include "lib/resolver.h"

struct peer {
	unsigned int count; /* 0 while its name has no address */
	struct face *faces[RESOLVER_ADDRESSES_MAX];
	struct uri uri;
	/* Private. */
	unsigned int users; /* how many struct neighbour point to it */
	struct lookup *lookup;
	struct event *retry; /* NULL unless it is a UDP host name */
	int64_t looked_up_at;
	bool lookup_failed;
	LIST_ENTRY(peer) all;
};

/*
 * Finds or opens a peer for each next hop of @c, and returns 0. On failure it
 * releases them all, and returns -1.
 */
int peers_open(struct config *c, struct error *err);
/* Copies no-echo and the MTU from the current configuration to the faces. */
void peers_configure(void);
/* Releases the peers of @c, and closes any that no other one uses. */
void peers_close(const struct config *c);

/* The face to use; or NULL if all are to be tried, as none is known to work. */
struct face *peer_face(const struct peer *peer);
bool peer_has(const struct peer *peer, const struct face *face);
/* Looks its name up again, if no address answers and it has been a while. */
void peer_refresh(struct peer *peer);

#endif
