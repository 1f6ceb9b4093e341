// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "interledger/wire/address.h"

static struct span first_segment(struct span text)
{
	const uint8_t *dot = text.len ? memchr(text.data, '.', text.len) : NULL;

	if (dot)
		text.len = dot - text.data;
	return text;
}

static struct span skip(struct span text, size_t len)
{
	return (struct span){ text.data + len, text.len - len };
}

static bool scheme_valid(struct span scheme)
{
	static const char *const schemes[] = {
		"g",	 "test",  "private", "example", "peer", "self",
		"test1", "test2", "test3",   "local",	NULL,
	};

	for (const char *const *known = schemes; *known; known++)
		if (span_is(scheme, *known))
			return true;
	return false;
}

bool ilp_segment_valid(struct span segment)
{
	for (size_t i = 0; i < segment.len; i++) {
		uint8_t c = segment.data[i];

		if (!(c >= 'a' && c <= 'z') && !(c >= 'A' && c <= 'Z') &&
		    !(c >= '0' && c <= '9') && c != '_' && c != '~' && c != '-')
			return false;
	}
	return segment.len > 0;
}

bool ilp_prefix_valid(struct span prefix)
{
	struct span segment = first_segment(prefix);

	if (prefix.len > ILP_ADDRESS_MAX || !scheme_valid(segment))
		return false;
	while (segment.len < prefix.len) {
		prefix = skip(prefix, segment.len + 1);
		segment = first_segment(prefix);
		if (!ilp_segment_valid(segment))
			return false;
	}
	return true;
}

bool ilp_address_valid(struct span address)
{
	return ilp_prefix_valid(address) &&
	       first_segment(address).len < address.len;
}

bool ilp_address_under(struct span address, struct span prefix)
{
	if (address.len > prefix.len && address.data[prefix.len] == '.')
		address.len = prefix.len;
	return span_equal(address, prefix);
}

bool ilp_address_routable(struct span address)
{
	struct span scheme = first_segment(address);

	return !span_is(scheme, "peer") && !span_is(scheme, "self");
}

struct span ilp_address_child(struct span address, struct span prefix)
{
	if (address.len == prefix.len || !ilp_address_under(address, prefix))
		return span_of("");
	return first_segment(skip(address, prefix.len + 1));
}
