// SPDX-License-Identifier: GPL-2.0
/* SipHash-2-4 (Aumasson and Bernstein), so that a table needs no OpenSSL. */
#include <endian.h>
#include <string.h>
#include "lib/table.h"

static uint64_t load(const uint8_t *bytes, size_t len)
{
	uint64_t word = 0;

	memcpy(&word, bytes, len);
	return le64toh(word);
}

static uint64_t rotate(uint64_t word, int bits)
{
	return word << bits | word >> (64 - bits);
}

static void mix(uint64_t *sum, uint64_t *other, int bits)
{
	*sum += *other;
	*other = rotate(*other, bits) ^ *sum;
}

static inline void rounds(uint64_t v[4], int count)
{
	while (count--) {
		mix(&v[0], &v[1], 13);
		mix(&v[2], &v[3], 16);
		v[0] = rotate(v[0], 32);
		mix(&v[2], &v[1], 17);
		mix(&v[0], &v[3], 21);
		v[2] = rotate(v[2], 32);
	}
}

static inline void absorb(uint64_t v[4], uint64_t word)
{
	v[3] ^= word;
	rounds(v, 2);
	v[0] ^= word;
}

uint64_t siphash(const uint8_t key[16], const void *data, size_t len)
{
	uint64_t k0 = load(key, 8), k1 = load(key + 8, 8),
		 last = (uint64_t)len << 56;
	uint64_t v[4] = { k0 ^ 0x736f6d6570736575, k1 ^ 0x646f72616e646f6d,
			  k0 ^ 0x6c7967656e657261, k1 ^ 0x7465646279746573 };
	const uint8_t *p = data;

	for (; len >= 8; p += 8, len -= 8)
		absorb(v, load(p, 8));
	absorb(v, len ? last | load(p, len) : last);
	v[2] ^= 0xff;
	rounds(v, 4);
	return v[0] ^ v[1] ^ v[2] ^ v[3];
}
