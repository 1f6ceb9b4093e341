/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The index finds links by address, name and description (the device's alias),
 * within a security domain. The kernel's own tables know no domains, give only
 * the first of several matches, have no hash of MAC addresses or aliases, and
 * do not grow with the number of names.
 */
#ifndef _XECHO_INDEX_H
#define _XECHO_INDEX_H

#include <linux/in6.h>

#include "compat.h"
#include "link.h"

#define XECHO_EUI64_LEN 8

/*
 * A key's value is a prefix, whose length says what kind of key it is. 32 and
 * 128 bits are IP addresses, and 48 and 64 are MAC addresses. These three
 * lengths mark the keys that are not addresses.
 */
enum {
	/*
	 * The link's name, packed into one number. Altnames are not indexed,
	 * because no notifier reports a change of them.
	 */
	XECHO_KEY_NAME = 120,
	/* A hash of the alias. */
	XECHO_KEY_DESCRIPTION = 56,
	/*
	 * No notifier reports a change of alias while a link is down. So each
	 * down link with by-description on gets this key, which has no value,
	 * and a lookup compares the alias of each.
	 */
	XECHO_KEY_UNKNOWN_DESCRIPTION = 0,
};

struct xecho_key {
	struct hlist_node hash;
	struct xecho_prefix value;
	const struct xecho_link *link;
	/*
	 * The address of what the key was made from, such as an in_ifaddr. It
	 * identifies the key within its link, and is never dereferenced.
	 */
	const void *owner;
	union {
		struct hlist_node of_link;
		struct rcu_head rcu;
	};
};

/* The links that satisfy a query. A lookup stops at the second. */
struct xecho_match {
	const struct xecho_link *link;
	bool several;
	/* For a neighbour query, the NUD_ state of the entry on @link. */
	u8 nud;
};

/*
 * A query finds nothing outside the domain of the link that it came in on. That
 * link is called the viewer throughout.
 */
static inline bool xecho_sees(const struct xecho_link *viewer,
			      const struct xecho_link *link)
{
	return link && xecho_same_domain(&link->domain, &viewer->domain);
}

static inline void xecho_match_add(struct xecho_match *match,
				   const struct xecho_link *link)
{
	if (match->link && match->link->dev != link->dev)
		match->several = true;
	match->link = link;
}

static inline void xecho_ipv4_prefix(struct xecho_prefix *p, __be32 address)
{
	*p = (struct xecho_prefix){ { (u64)ntohl(address) << 32, 0, 32 } };
}

static inline void xecho_ipv6_prefix(struct xecho_prefix *p,
				     const struct in6_addr *address)
{
	p->word[0] = get_unaligned_be64(address->s6_addr);
	p->word[1] = get_unaligned_be64(address->s6_addr + 8);
	p->word[2] = 128;
}

/* @len is less than IFNAMSIZ. */
static inline void xecho_name_key(struct xecho_prefix *p, const u8 *name,
				  size_t len)
{
	u64 high = 0, low = 0;

	while (len--) {
		high = high << 8 | low >> 56;
		low = low << 8 | *name++;
	}
	*p = (struct xecho_prefix){ { high, low, XECHO_KEY_NAME } };
}

static inline struct hlist_head *
xecho_index_bucket(const struct xecho_state *state,
		   const struct xecho_link *viewer,
		   const struct xecho_prefix *value)
{
	u32 hash = xecho_prefix_hash(value, &state->hash_key) >> 32;

	return &state->keys[reciprocal_scale(hash ^ viewer->domain_hash,
					     state->key_buckets)];
}

static inline bool xecho_key_is(const struct xecho_key *key,
				const struct xecho_link *viewer,
				const struct xecho_prefix *value)
{
	return xecho_prefix_equal(&key->value, value) &&
	       xecho_same_domain(&key->link->domain, &viewer->domain);
}

/* Any one link in the domain of @viewer that has @value, or NULL. Needs RCU. */
static inline const struct xecho_link *
xecho_index_find(const struct xecho_state *state,
		 const struct xecho_link *viewer,
		 const struct xecho_prefix *value)
{
	struct hlist_head *bucket = xecho_index_bucket(state, viewer, value);
	const struct xecho_key *key;

	hlist_for_each_entry_rcu(key, bucket, hash)
		if (xecho_key_is(key, viewer, value))
			return key->link;
	return NULL;
}

/* Whether @text is the link's alias, whatever by-description says. Needs RCU. */
bool xecho_is_described(const struct xecho_link *link, const u8 *text,
			size_t len);

/*
 * These add to @match the links that have the address or the description, in
 * the domain of @viewer. They need RCU.
 */
void xecho_match_address(const struct xecho_state *state,
			 const struct xecho_link *viewer,
			 const struct xecho_prefix *address,
			 struct xecho_match *match);
void xecho_match_description(const struct xecho_state *state,
			     const struct xecho_link *viewer, const u8 *text,
			     size_t len, struct xecho_match *match);

/* These need the state's lock. */
void xecho_index_add_link(struct xecho_state *state, struct xecho_link *link);
void xecho_index_refresh_link(struct xecho_state *state,
			      struct xecho_link *link);
void xecho_index_remove_link(struct xecho_state *state,
			     struct xecho_link *link);
void xecho_index_set(struct xecho_state *state, struct xecho_link *link,
		     const void *owner, const struct xecho_prefix *value);

void xecho_index_free_keys(struct xecho_link *link);

#endif /* _XECHO_INDEX_H */
