// SPDX-License-Identifier: GPL-2.0
/* mpingd.conf: whatever is accepted is safe to run, and looks up as a model does. */
#include <assert.h>
#include "multicast/engine.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool covers(const struct ip_prefix *p, int family, const uint8_t *bytes)
{
	for (unsigned int bit = 0; bit < p->bits; bit++) {
		if ((p->bytes[bit / 8] ^ bytes[bit / 8]) & 0x80 >> bit % 8)
			return false;
	}
	return p->family == AF_UNSPEC || p->family == family;
}

/* Tries every length, from the longest down to "any". */
static bool model_serves(int family, const uint8_t *bytes)
{
	for (int bits = 128; bits >= -1; bits--) {
		for (unsigned int i = 0; i < policy.access.count; i++) {
			const struct rule *r = &policy.access.rule[i];

			if (bits == (r->from.family ? (int)r->from.bits : -1) &&
			    covers(&r->from, family, bytes))
				return r->allow;
		}
	}
	return !policy.has_allow;
}

static void check_access(const struct ip_prefix *from)
{
	union ip_addr client = { .in6.sin6_family = from->family ?: AF_INET };

	if (from->family == AF_INET6)
		memcpy(&client.in6.sin6_addr, from->bytes, 16);
	else
		memcpy(&client.in.sin_addr, from->bytes, 4);
	assert(policy_serves(&policy, &client) ==
	       model_serves(client.sa.sa_family, from->bytes));
}

static void check_range(const struct ip_prefix *range)
{
	static const uint8_t ospf[] = { 224, 0, 0, 5 };
	static const uint8_t all_nodes[16] = { 0xff, 2, [15] = 1 };

	if (range->family == AF_INET)
		assert(range->bits >= 4 && range->bytes[0] >> 4 == 14 &&
		       !covers(range, AF_INET, ospf));
	else
		assert(range->bits >= 8 && range->bytes[0] == 0xff &&
		       !covers(range, AF_INET6, all_nodes));
}

static void check_rate(const struct rate *rate)
{
	/* A cost of 0 would be no limit at all. */
	assert(rate->cost > 0 && rate->depth >= rate->cost);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!engine_start(data, size))
		return 0;
	assert(policy.endpoint_count - 1 < POLICY_ENDPOINTS_MAX);
	assert(policy.ttl - 1 < 255 && policy.max_size <= MP_REQUEST_MAX);
	assert(policy.groups.count && policy.info[0]);
	check_rate(&policy.response_rate);
	for (unsigned int i = 0; i < policy.rates.count; i++)
		check_rate(&policy.rates.rule[i].rate);
	for (unsigned int i = 0; i < policy.groups.count; i++)
		check_range(&policy.groups.rule[i].range);
	for (unsigned int i = 0; i < policy.access.count && i < 8; i++)
		check_access(&policy.access.rule[i].from);
	return 0;
}
