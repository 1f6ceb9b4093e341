/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Internet checksum, in plain C so that the codecs build into fuzzers. A
 * ones' complement sum works in either byte order; these are little-endian.
 */
#ifndef _XECHO_ICMP_SUM_H
#define _XECHO_ICMP_SUM_H

#include "core/compat.h"

/* Sums may be added to each other, and are folded last. */
static inline u64 probe_sum(const u8 *bytes, size_t len)
{
	u64 sum = 0;

	/*
	 * The bytes are summed from the end, so that only @len has to be
	 * updated.
	 */
	while (unlikely(len % 4)) {
		len--;
		sum += (u32)bytes[len] << (len % 4 * 8);
	}
	if (len % 8) {
		len -= 4;
		sum += get_unaligned_le32(bytes + len);
	}
	for (; len; len -= 8)
		sum += (u64)get_unaligned_le32(bytes + len - 8) +
		       get_unaligned_le32(bytes + len - 4);
	return sum;
}

static inline u16 probe_fold(u64 sum)
{
	u32 half = (sum + (sum << 32 | sum >> 32)) >> 32;

	half += half << 16 | half >> 16;
	return half >> 16;
}

/* For a sum over bytes that include their checksum, and are not all zero. */
static inline bool probe_sum_is_right(u64 sum)
{
	return probe_fold(sum) == 0xffff;
}

#endif /* _XECHO_ICMP_SUM_H */
