/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Prefixes of up to 160 bits, and longest-prefix match over a sorted array.
 * IP addresses, NSAPs and link names are all looked up this way.
 */
#ifndef _XECHO_PREFIX_H
#define _XECHO_PREFIX_H

#include <linux/compiler.h>
#include <linux/types.h>

#define XECHO_PREFIX_BYTES 20

/*
 * The bits are left-aligned in host-order words, and the length is in the low
 * byte of the last word. So comparing the words sorts by address and then by
 * length. A whole address is a prefix of its own length.
 */
struct xecho_prefix {
	u64 word[3];
};

struct xecho_node {
	struct xecho_prefix prefix;
	/* The nearest earlier node that covers this one. */
	const struct xecho_node *parent;
};

/* An immutable run of sorted structures, each of which begins with a node. */
struct xecho_table {
	const void *first;
	u32 count;
	u32 stride;
};

struct xecho_hash_key {
	u64 word[3];
};

static inline unsigned int xecho_prefix_len(const struct xecho_prefix *p)
{
	return (u8)p->word[2];
}

static inline int xecho_prefix_cmp(const struct xecho_prefix *a,
				   const struct xecho_prefix *b)
{
	if (a->word[0] != b->word[0])
		return a->word[0] < b->word[0] ? -1 : 1;
	if (a->word[1] != b->word[1])
		return a->word[1] < b->word[1] ? -1 : 1;
	if (a->word[2] != b->word[2])
		return a->word[2] < b->word[2] ? -1 : 1;
	return 0;
}

static inline bool xecho_prefix_equal(const struct xecho_prefix *a,
				      const struct xecho_prefix *b)
{
	return !((a->word[0] ^ b->word[0]) | (a->word[1] ^ b->word[1]) |
		 (a->word[2] ^ b->word[2]));
}

static inline bool xecho_prefix_covers(const struct xecho_prefix *outer,
				       const struct xecho_prefix *inner)
{
	u64 differing = outer->word[0] ^ inner->word[0];
	unsigned int len = xecho_prefix_len(outer);

	if (len > xecho_prefix_len(inner))
		return false;
	if (len > 64) {
		if (differing)
			return false;
		differing = outer->word[1] ^ inner->word[1];
		len -= 64;
	}
	if (len > 64) {
		if (differing)
			return false;
		differing = outer->word[2] ^ inner->word[2];
		len -= 64;
	}
	return !len || !(differing >> (64 - len));
}

/* Multiply-shift hashing, with random odd factors: use the high bits. */
static inline u64 xecho_prefix_hash(const struct xecho_prefix *p,
				    const struct xecho_hash_key *key)
{
	return p->word[0] * key->word[0] + p->word[1] * key->word[1] +
	       p->word[2] * key->word[2];
}

/* The last node that sorts no later than @address, or else the first; NULL if none. */
static __always_inline const struct xecho_node *
xecho_table_floor(const struct xecho_table *table,
		  const struct xecho_prefix *address)
{
	const struct xecho_node *node = table->first;
	u32 count = table->count;

	if (!count)
		return NULL;
	while (count > 1) {
		u32 half = count / 2;
		const struct xecho_node *middle = (const void *)node +
						  (size_t)half * table->stride;

		if (xecho_prefix_cmp(&middle->prefix, address) <= 0)
			node = middle;
		count -= half;
	}
	return node;
}

/*
 * The longest prefix that covers @address, or NULL. Following ->parent from it
 * gives every other node that covers @address, longest first, including those
 * with an equal prefix.
 */
static __always_inline const struct xecho_node *
xecho_table_match(const struct xecho_table *table,
		  const struct xecho_prefix *address)
{
	const struct xecho_node *node = xecho_table_floor(table, address);

	/*
	 * A node that covers @address is either this node or one of its
	 * ancestors.
	 */
	while (node && !xecho_prefix_covers(&node->prefix, address))
		node = node->parent;
	return node;
}

/* Reads the bytes that @bits reach into, and clears the bits past them. */
void xecho_prefix_set(struct xecho_prefix *p, const u8 *bytes,
		      unsigned int bits);
void xecho_prefix_bytes(const struct xecho_prefix *p,
			u8 bytes[XECHO_PREFIX_BYTES]);

void xecho_hash_key_init(struct xecho_hash_key *key);

/* @node lies @stride bytes after the table's last, and sorts no earlier. */
void xecho_table_append(struct xecho_table *table, struct xecho_node *node,
			u32 stride);

#endif /* _XECHO_PREFIX_H */
