/* SPDX-License-Identifier: GPL-2.0 */
/* What a server remembers of each client address: its session and rates. */
#ifndef XECHO_MULTICAST_PEERS_H
#define XECHO_MULTICAST_PEERS_H

#include "lib/table.h"
#include "multicast/engine/policy.h"
#include "multicast/wire/message.h"

#define SESSION_ID_SIZE 16

struct peer {
	uint8_t session[SESSION_ID_SIZE];
	int64_t session_ends;
	int64_t idle_at;
	struct bucket echoes; /* every Echo Request */
	struct bucket unproven; /* those without a Session ID */
	struct bucket responses;
	/* Runs that have sent an Init but no request. Each may overdraw @echoes once. */
	uint8_t new_runs;
};

struct table *peers_new(void);
/* Forgets the peers over @p's limit, and what the others owe at the old rates. */
void peers_configure(struct table *peers, const struct policy *p);
/* Looks at a bounded share of the peers, and forgets the idle among them. */
void peers_sweep(struct table *peers, int64_t now);

/*
 * Finds or adds one; NULL if there is no room. @zone tells apart equal
 * addresses on different links.
 */
struct peer *peer_get(struct table *peers, const struct policy *p,
		      const union ip_addr *addr, uint32_t zone, int64_t now);

/*
 * All programs at one address share a session, which proves only the address.
 */
struct mp_bytes peer_offer_session(struct peer *peer, const struct policy *p,
				   int64_t now);
/* Whether @id is the peer's live Session ID, which then lives longer. */
bool peer_prove_session(struct peer *peer, const struct policy *p,
			struct mp_bytes id, int64_t now);

#endif
