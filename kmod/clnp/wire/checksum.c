// SPDX-License-Identifier: GPL-2.0
/* Fletcher's checksum modulo 255 (RFC 994, 6.11). */
#include "core/compat.h"
#include "clnp/wire/checksum.h"

#define MODULUS 255

/* The sum of the octets, and that of each times its distance from the end. */
struct sums {
	u32 plain;
	u32 weighted;
};

/*
 * This sums eight octets at a time. Four octets are spread over the four 16-bit
 * lanes of a word. If that is multiplied by a word of four weights, the top
 * lane of the product is their weighted sum.
 */
static __always_inline struct sums sum(const u8 *octets, unsigned int len)
{
	const u64 lanes = 0x00ff00ff00ff00ffULL;
	const u8 *end = octets + len;
	u64 ones = 0x0001000100010001ULL;
	u32 plain = 0, weighted = 0;

	/* GCC would spend six instructions on each product with this constant. */
	OPTIMIZER_HIDE_VAR(ones);
	for (; end - octets >= 8; octets += 8) {
		u64 word = get_unaligned_le64(octets);
		u64 even = word & lanes, odd = word >> 8 & lanes;
		u64 pairs = even + odd;

		weighted += 8 * plain +
			    ((pairs * 0x0007000500030001ULL + even * ones) >>
			     48);
		plain += pairs * ones >> 48;
	}
	for (; octets < end; octets++) {
		plain += *octets;
		weighted += plain;
	}
	return (struct sums){ plain, weighted };
}

/* From 1 to 255, since 0 stands for no checksum. */
static u8 check_octet(int value)
{
	value %= MODULUS;
	return value > 0 ? value : value + MODULUS;
}

bool clnp_checksum_is_right(const u8 *header, unsigned int len)
{
	struct sums sums;

	if (!header[CLNP_CHECKSUM] || !header[CLNP_CHECKSUM + 1])
		return !clnp_has_checksum(header);
	sums = sum(header, len);
	return !(sums.plain % MODULUS) && !(sums.weighted % MODULUS);
}

void clnp_checksum_make(u8 *header, unsigned int len)
{
	int after = len - CLNP_CHECKSUM - 1;
	int plain, weighted;
	struct sums sums;

	header[CLNP_CHECKSUM] = 0;
	header[CLNP_CHECKSUM + 1] = 0;
	sums = sum(header, len);
	plain = sums.plain;
	weighted = sums.weighted;
	header[CLNP_CHECKSUM] = check_octet(after * plain - weighted);
	header[CLNP_CHECKSUM + 1] = check_octet(weighted - (after + 1) * plain);
}

/* For a header whose octet at @at grows by @first, and the next one by @second. */
static inline void adjust(u8 *header, unsigned int at, int first, int second)
{
	int weighted = ((int)at - CLNP_CHECKSUM) * (first + second) + second;
	u8 *checksum = header + CLNP_CHECKSUM;

	if (!clnp_has_checksum(header))
		return;
	checksum[0] = check_octet(checksum[0] + weighted - first - second);
	checksum[1] = check_octet(checksum[1] - weighted);
}

void clnp_patch(u8 *header, unsigned int at, u8 value)
{
	adjust(header, at, value - header[at], 0);
	header[at] = value;
}

void clnp_patch16(u8 *header, unsigned int at, u16 value)
{
	adjust(header, at, (value >> 8) - header[at],
	       (value & 0xff) - header[at + 1]);
	put_unaligned_be16(value, header + at);
}
