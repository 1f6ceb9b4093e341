// SPDX-License-Identifier: GPL-2.0
#include <linux/ipv6.h>
#include <net/arp.h>
#include <net/ndisc.h>

#include "neighbor.h"

struct search {
	const struct xecho_state *state;
	const struct xecho_link *viewer;
	struct neigh_table *table;
	struct in6_addr address; /* or an IPv4 one, in its first word */
	struct xecho_match match;
};

/* Whether @entry, in the state @nud, says anything of a neighbour. */
static bool is_neighbor(const struct neighbour *entry, u8 nud)
{
	const struct net_device *dev = entry->dev;

	switch (nud) {
	case NUD_INCOMPLETE:
	case NUD_REACHABLE:
	case NUD_PERMANENT:
	case NUD_STALE:
	case NUD_DELAY:
	case NUD_PROBE:
	case NUD_FAILED:
		return true;
	case NUD_NOARP:
		/*
		 * An entry that a control plane (EVPN) put there is as good as
		 * permanent. But the kernel also makes NOARP entries for
		 * whatever it sends to without resolving, and those say nothing
		 * of a neighbour.
		 */
		return entry->type != RTN_MULTICAST &&
		       entry->type != RTN_BROADCAST && dev->header_ops &&
		       !(dev->flags &
			 (IFF_NOARP | IFF_LOOPBACK | IFF_POINTOPOINT));
	default:
		return false;
	}
}

static void consider(struct search *search, const struct neighbour *entry,
		     const struct xecho_link *link)
{
	u8 nud = READ_ONCE(entry->nud_state);

	if (!is_neighbor(entry, nud) || !xecho_sees(search->viewer, link))
		return;
	xecho_match_add(&search->match, link);
	search->match.nud = nud;
}

static void ask_link(struct search *search, const struct xecho_link *link)
{
	struct neighbour *entry;

	if (search->table == &arp_tbl)
		entry = ___neigh_lookup_noref(&arp_tbl, neigh_key_eq32,
					      arp_hashfn, &search->address,
					      link->dev);
	else
		entry = ___neigh_lookup_noref(search->table, neigh_key_eq128,
					      ndisc_hashfn, &search->address,
					      link->dev);
	if (entry)
		consider(search, entry, link);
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
			/*
			 * All namespaces share the table, so the ifindex alone
			 * does not identify a device.
			 */
			link = xecho_link_find(state, entry->dev->ifindex);
			if (link && link->dev == entry->dev)
				consider(search, entry, link);
		}
	}
}

/* Returns false if there is no table for it, as with ipv6.disable=1. */
static bool set_address(struct search *search, const u8 *address, size_t len)
{
	if (len == sizeof(__be32))
		search->table = &arp_tbl;
	else if (ipv6_mod_enabled())
		search->table = &nd_tbl;
	memcpy(&search->address, address, min(len, sizeof(search->address)));
	return search->table;
}

struct xecho_match xecho_match_neighbor(const struct xecho_state *state,
					const struct xecho_link *viewer,
					const u8 *address, size_t len)
{
	struct search search = { .state = state, .viewer = viewer };
	const struct xecho_link *link;
	struct neigh_hash_table *hash;

	if (!set_address(&search, address, len))
		return search.match;

	/*
	 * The kernel hashes an entry by address and link together, and
	 * announces no new entries, so we cannot keep an index by address. We
	 * must either read the whole table or look the address up on every
	 * link, and we choose the shorter walk.
	 */
	hash = rcu_dereference(search.table->nht);
	if (1U << hash->hash_shift <= 2 * READ_ONCE(state->link_count))
		read_whole_table(&search, hash);
	else
		list_for_each_entry_rcu(link, &state->links, list)
			ask_link(&search, link);
	return search.match;
}

bool xecho_has_neighbor(const struct xecho_link *link, const u8 *address,
			size_t len)
{
	struct search search = { .viewer = link };

	if (set_address(&search, address, len))
		ask_link(&search, link);
	return search.match.link;
}
