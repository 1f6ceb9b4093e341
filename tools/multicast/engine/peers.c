// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "multicast/engine/peers.h"

/* An address that may be forged holds its place no longer than this. */
#define UNPROVEN_LIFETIME (30 * SEC)
/* Small enough that a sweep never shows in a client's round-trip time. */
#define SWEEP_SHARE 2048

struct table *peers_new(void)
{
	return table_new(POLICY_CLIENTS_MAX, sizeof(struct peer));
}

void peers_configure(struct table *peers, const struct policy *p)
{
	struct peer *peer;

	table_set_max(peers, p->max_clients);
	while (table_count(peers) > p->max_clients)
		table_remove(peers, table_oldest(peers));
	for (peer = table_oldest(peers); peer; peer = table_newer(peer))
		peer->echoes = peer->unproven = peer->responses =
			(struct bucket){ 0 };
}

/*
 * A forgotten peer would return with full buckets, so it is kept until they are
 * full anyway.
 */
static bool is_idle(const struct peer *peer, int64_t now)
{
	return now >= peer->idle_at && now >= peer->session_ends &&
	       bucket_is_full(&peer->echoes, now) &&
	       bucket_is_full(&peer->unproven, now) &&
	       bucket_is_full(&peer->responses, now);
}

/*
 * Lifetimes differ, so the oldest peer need not expire first. Each peer that
 * stays moves to the end of the table, and so all are visited in turn.
 */
void peers_sweep(struct table *peers, int64_t now)
{
	size_t count = table_count(peers);

	for (size_t i = 0; i < count && i < SWEEP_SHARE; i++) {
		struct peer *peer = table_oldest(peers);

		if (is_idle(peer, now))
			table_remove(peers, peer);
		else
			table_touch(peers, peer);
	}
}

static int64_t unproven_lifetime(const struct policy *p)
{
	return p->session_timeout < UNPROVEN_LIFETIME ? p->session_timeout :
							UNPROVEN_LIFETIME;
}

struct peer *peer_get(struct table *peers, const struct policy *p,
		      const union ip_addr *addr, uint32_t zone, int64_t now)
{
	uint8_t key[sizeof(zone) + 16];
	const uint8_t *bytes;
	struct peer *peer;
	size_t len;

	bytes = ip_bytes(addr, &len);
	memcpy(key, &zone, sizeof(zone));
	memcpy(key + sizeof(zone), bytes, len);
	len += sizeof(zone);

	peer = table_find(peers, key, len);
	if (!peer)
		peer = table_add(peers, key, len);
	if (peer)
		peer->idle_at = now + unproven_lifetime(p);
	return peer;
}

struct mp_bytes peer_offer_session(struct peer *peer, const struct policy *p,
				   int64_t now)
{
	int64_t ends = now + unproven_lifetime(p);

	if (now >= peer->session_ends)
		random_bytes(peer->session, sizeof(peer->session));
	if (peer->session_ends < ends)
		peer->session_ends = ends;
	return (struct mp_bytes){ peer->session, sizeof(peer->session) };
}

bool peer_prove_session(struct peer *peer, const struct policy *p,
			struct mp_bytes id, int64_t now)
{
	uint8_t difference = 0;

	if (id.len != sizeof(peer->session) || now >= peer->session_ends)
		return false;
	/* Not memcmp(), whose time would tell how much of a guess is right. */
	for (size_t i = 0; i < sizeof(peer->session); i++)
		difference |= id.data[i] ^ peer->session[i];
	if (difference)
		return false;
	peer->session_ends = now + p->session_timeout;
	return true;
}
