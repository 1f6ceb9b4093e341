// SPDX-License-Identifier: GPL-2.0
#include <linux/export.h>
#include <linux/random.h>

#include "compat.h"
#include "prefix.h"

static u64 load_word(const u8 *bytes, unsigned int bits)
{
	unsigned int shift = 56;
	u64 word = 0;

	if (bits >= 64)
		return get_unaligned_be64(bytes);
	for (; bits >= 8; bits -= 8, shift -= 8)
		word |= (u64)*bytes++ << shift;
	if (bits)
		word |= (u64)(*bytes & (0xff00 >> bits)) << shift;
	return word;
}

void xecho_prefix_set(struct xecho_prefix *p, const u8 *bytes,
		      unsigned int bits)
{
	p->word[0] = load_word(bytes, bits);
	p->word[1] = bits > 64 ? load_word(bytes + 8, bits - 64) : 0;
	p->word[2] = bits > 128 ? load_word(bytes + 16, bits - 128) : 0;
	p->word[2] |= bits;
}
EXPORT_SYMBOL_GPL(xecho_prefix_set);

void xecho_prefix_bytes(const struct xecho_prefix *p,
			u8 bytes[XECHO_PREFIX_BYTES])
{
	unsigned int i;

	for (i = 0; i < XECHO_PREFIX_BYTES; i++)
		bytes[i] = p->word[i / 8] >> (56 - i % 8 * 8);
}
EXPORT_SYMBOL_GPL(xecho_prefix_bytes);

void xecho_hash_key_init(struct xecho_hash_key *key)
{
	unsigned int i;

	for (i = 0; i < 3; i++)
		key->word[i] = get_random_u64() | 1;
}
EXPORT_SYMBOL_GPL(xecho_hash_key_init);

void xecho_table_append(struct xecho_table *table, struct xecho_node *node,
			u32 stride)
{
	const struct xecho_node *parent = NULL;

	if (table->count++)
		parent = (const void *)node - stride;
	else
		table->first = node;
	table->stride = stride;

	while (parent && !xecho_prefix_covers(&parent->prefix, &node->prefix))
		parent = parent->parent;
	node->parent = parent;
}
