// SPDX-License-Identifier: GPL-2.0
/* Queries with L=0. The tables are only read: nothing starts a resolution. */
#include <net/arp.h>
#include <net/ndisc.h>

#include "lookup.h"

struct search {
	const struct xecho_state *state;
	const struct xecho_link *viewer;
	struct neigh_table *table;
	struct in6_addr address; /* or an IPv4 one, in its first word */
	struct xecho_match match;
	u8 flags;
};

/* The State field for @entry, or 0 if it stands for no neighbour. */
static u8 state_of(const struct neighbour *entry)
{
	const struct net_device *dev = entry->dev;

	switch (READ_ONCE(entry->nud_state)) {
	case NUD_INCOMPLETE:
		return PROBE_INCOMPLETE;
	case NUD_REACHABLE:
	case NUD_PERMANENT:
		return PROBE_REACHABLE;
	case NUD_STALE:
		return PROBE_STALE;
	case NUD_DELAY:
		return PROBE_DELAY;
	case NUD_PROBE:
		return PROBE_PROBE;
	case NUD_FAILED:
		return PROBE_FAILED;
	case NUD_NOARP:
		/*
		 * As good as permanent when a control plane (EVPN) put it
		 * there. The kernel makes one for whatever it sends to without
		 * resolving, which says nothing of a neighbour.
		 */
		if (entry->type == RTN_MULTICAST ||
		    entry->type == RTN_BROADCAST || !dev->header_ops ||
		    dev->flags & (IFF_NOARP | IFF_LOOPBACK | IFF_POINTOPOINT))
			return 0;
		return PROBE_REACHABLE;
	default:
		return 0;
	}
}

static void consider(struct search *search, const struct neighbour *entry,
		     const struct xecho_link *link)
{
	u8 state = state_of(entry);

	if (!state || !probe_sees(search->viewer, link))
		return;
	xecho_match_add(&search->match, link);
	search->flags = state;
}

static void ask_each_link(struct search *search)
{
	const struct xecho_link *link;
	struct neighbour *entry;

	list_for_each_entry_rcu(link, &search->state->links, list) {
		if (search->table == &arp_tbl)
			entry = ___neigh_lookup_noref(&arp_tbl, neigh_key_eq32,
						      arp_hashfn,
						      &search->address,
						      link->dev);
		else
			entry = __ipv6_neigh_lookup_noref(link->dev,
							  &search->address);
		if (entry)
			consider(search, entry, link);
	}
}

static void read_whole_table(struct search *search,
			     struct neigh_hash_table *hash)
{
	const struct xecho_state *state = search->state;
	bool ipv4 = search->table == &arp_tbl;
	const struct xecho_link *link;
	struct neighbour *entry;
	unsigned int i;

	for (i = 0; i < 1U << hash->hash_shift; i++) {
		xecho_for_each_neighbour(entry, hash, i) {
			if (ipv4 ? !neigh_key_eq32(entry, &search->address) :
				   !neigh_key_eq128(entry, &search->address))
				continue;
			/* The table is every namespace's. */
			link = xecho_link_find(state, entry->dev->ifindex);
			if (link && link->dev == entry->dev)
				consider(search, entry, link);
		}
	}
}

struct probe_result probe_look_up_neighbor(const struct xecho_state *state,
					   const struct xecho_link *viewer,
					   struct probe_query query)
{
	bool ipv4 = query.len == sizeof(__be32);
	struct search search = { state, viewer, ipv4 ? &arp_tbl : &nd_tbl };
	struct neigh_hash_table *hash;

	/* With ipv6.disable=1 there is no table. */
	if (query.address != PROBE_ADDRESS_IP || !(ipv4 || ipv6_mod_enabled()))
		return (struct probe_result){ PROBE_NO_SUCH_ENTRY };
	memcpy(&search.address, query.value,
	       min_t(size_t, query.len, sizeof(search.address)));

	/*
	 * The kernel hashes an entry by address and link together, and tells
	 * nobody when it makes one, so no index of ours could be exact. Take
	 * the shorter of the two ways to see every candidate.
	 */
	hash = rcu_dereference(search.table->nht);
	if (1U << hash->hash_shift <= 2 * READ_ONCE(state->link_count))
		read_whole_table(&search, hash);
	else
		ask_each_link(&search);

	if (!search.match.link)
		return (struct probe_result){ PROBE_NO_SUCH_ENTRY };
	if (search.match.several)
		return (struct probe_result){ PROBE_MULTIPLE };
	return (struct probe_result){ .flags = search.flags };
}
