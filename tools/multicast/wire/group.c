// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "multicast/wire/group.h"

const struct ip_prefix *group_default(int family, bool any_source)
{
	/* asmping insists on groups that end in .234 or 4321:1234. */
	static const struct ip_prefix groups[2][2] = {
		{ { AF_INET, 32, { 232, 43, 211, 234 } },
		  { AF_INET, 32, { 239, 43, 211, 234 } } },
		{ { AF_INET6,
		    128,
		    { 0xff, 0x3e, [12] = 0x43, 0x21, 0x12, 0x34 } },
		  { AF_INET6,
		    128,
		    { 0xff, 0x18, [12] = 0x43, 0x21, 0x12, 0x34 } } },
	};

	return &groups[family == AF_INET6][any_source];
}

static unsigned int full_bits(const struct ip_prefix *range)
{
	return range->family == AF_INET ? 32 : 128;
}

union ip_addr group_address(const struct ip_prefix *group, uint16_t port)
{
	union ip_addr addr;

	memset(&addr, 0, sizeof(addr));
	addr.sa.sa_family = group->family;
	if (group->family == AF_INET)
		memcpy(&addr.in.sin_addr, group->bytes, 4);
	else
		memcpy(&addr.in6.sin6_addr, group->bytes, 16);
	ip_set_port(&addr, port);
	return addr;
}

bool group_within(const struct ip_prefix *inner, const struct ip_prefix *outer)
{
	union ip_addr first;

	if (inner->family != outer->family || inner->bits < outer->bits)
		return false;
	first = group_address(inner, 0);
	return ip_prefix_contains(outer, &first);
}

const struct ip_prefix *group_overlap(const struct ip_prefix *a,
				      const struct ip_prefix *b)
{
	if (group_within(a, b))
		return a;
	return group_within(b, a) ? b : NULL;
}

bool group_is_single(const struct ip_prefix *range)
{
	return range->bits == full_bits(range);
}

bool group_is_multicast(const struct ip_prefix *range)
{
	static const struct ip_prefix v4 = { AF_INET, 4, { 224 } };
	static const struct ip_prefix v6 = { AF_INET6, 8, { 0xff } };

	return group_within(range, &v4) || group_within(range, &v6);
}

bool group_is_ssm(const struct ip_prefix *group)
{
	const uint8_t *b = group->bytes;

	if (group->family == AF_INET)
		return b[0] == 232;
	return b[1] >> 4 == 3 && !b[2] && !b[3];
}

bool group_is_reserved(const struct ip_prefix *range)
{
	static const struct ip_prefix reserved[] = {
		{ AF_INET, 24, { 224, 0, 0 } },
		{ AF_INET6, 15, { 0xff, 0x00 } },
		{ AF_INET6, 16, { 0xff, 0x02 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(reserved); i++) {
		if (group_overlap(range, &reserved[i]))
			return true;
	}
	return false;
}

struct ip_prefix group_pick(const struct ip_prefix *range, uint32_t choice)
{
	struct ip_prefix group = *range;
	unsigned int bit = full_bits(range);

	/* Only the last 32 bits vary: above them, IPv6 groups have structure. */
	for (group.bits = bit; bit-- > range->bits && choice; choice >>= 1)
		group.bytes[bit / 8] |= (choice & 1) << (7 - bit % 8);
	return group;
}

uint32_t group_v1_suffix(int family)
{
	return family == AF_INET ? 234 : 0x43211234;
}

bool group_suits_v1(const struct ip_prefix *group)
{
	uint32_t last = group->bytes[3];

	if (group->family == AF_INET6)
		last = ntohl(
			group_address(group, 0).in6.sin6_addr.s6_addr32[3]);
	return last == group_v1_suffix(group->family);
}

char *format_group(char out[ADDR_TEXT_SIZE], const struct ip_prefix *range)
{
	union ip_addr addr = group_address(range, 0);

	return group_is_single(range) ? format_ip(out, &addr) :
					format_ip_prefix(out, range);
}
