// SPDX-License-Identifier: GPL-2.0
#include <linux/xecho_clnp.h>

#include "core/compat.h"
#include "clnp/wire/compose.h"

void clnp_header_begin(u8 *header, u8 flags, u8 lifetime, const u8 *destination,
		       const u8 *source, u16 id)
{
	u8 *end = header + CLNP_FIXED_SIZE;

	header[CLNP_PROTOCOL] = CLNP_NLPID;
	header[CLNP_VERSION] = CLNP_VERSION_1;
	header[CLNP_LIFETIME] = lifetime;
	header[CLNP_FLAGS] = flags;
	end = clnp_put_address(end, destination);
	end = clnp_put_address(end, source);
	if (flags & CLNP_MAY_SEGMENT) {
		put_unaligned_be16(id, end + CLNP_PART_ID);
		put_unaligned_be16(0, end + CLNP_PART_OFFSET);
		end += CLNP_PART_SIZE;
	}
	header[CLNP_HEADER_LEN] = end - header;
}

u8 *clnp_header_add(u8 *header, enum clnp_option option, unsigned int len)
{
	unsigned int at = header[CLNP_HEADER_LEN];

	if (at + CLNP_OPTION_VALUE + len > CLNP_HEADER_MAX)
		return NULL;
	header[at] = clnp_option_codes[option];
	header[at + CLNP_OPTION_LEN] = len;
	header[CLNP_HEADER_LEN] += CLNP_OPTION_VALUE + len;
	return header + at;
}

void clnp_header_end(u8 *header, unsigned int data_len)
{
	unsigned int len = header[CLNP_HEADER_LEN] + data_len;

	put_unaligned_be16(len, header + CLNP_SEGMENT_LEN);
	if (header[CLNP_FLAGS] & CLNP_MAY_SEGMENT)
		put_unaligned_be16(len, header + clnp_part_at(header) +
						CLNP_PART_TOTAL);
	clnp_checksum_make(header, header[CLNP_HEADER_LEN]);
}

/* The length of the reply's header if it had no segmentation part. */
static unsigned int bare_reply_len(const struct clnp_pdu *request)
{
	const u8 *route = clnp_option(request, CLNP_SOURCE_ROUTE);

	return request->header_len - (route ? clnp_option_size(route) : 0) -
	       (request->flags & CLNP_MAY_SEGMENT ? CLNP_PART_SIZE : 0);
}

/*
 * A reply is longer than its request, so it may be segmented even if the
 * request may not. The header only needs room for the segmentation part.
 */
static bool reply_may_segment(const struct clnp_pdu *request)
{
	return bare_reply_len(request) + CLNP_PART_SIZE <= CLNP_HEADER_MAX;
}

unsigned int clnp_reply_header_len(const struct clnp_pdu *request)
{
	return bare_reply_len(request) +
	       (reply_may_segment(request) ? CLNP_PART_SIZE : 0);
}

/* A new PDU has met no congestion, whatever the one that it answers has met. */
static void clear_congestion(u8 *qos)
{
	if ((qos[CLNP_OPTION_VALUE] & CLNP_FORMAT_MASK) == CLNP_FORMAT_MASK)
		qos[CLNP_OPTION_VALUE] &= ~CLNP_QOS_CONGESTED;
}

static void copy_options(u8 *header, const struct clnp_pdu *request)
{
	unsigned int at, size;

	for (at = request->options_at; at < request->header_len; at += size) {
		u8 *copy = header + header[CLNP_HEADER_LEN];

		size = clnp_option_size(request->header + at);
		if (at == request->option_at[CLNP_SOURCE_ROUTE])
			continue;
		memcpy(copy, request->header + at, size);
		header[CLNP_HEADER_LEN] += size;
		if (at == request->option_at[CLNP_QOS])
			clear_congestion(copy);
		if (at != request->option_at[CLNP_RECORD_ROUTE])
			continue;
		copy[CLNP_ROUTE_POINTER] = CLNP_ROUTE_START;
		memset(copy + CLNP_ROUTE_ENTRIES, 0, size - CLNP_ROUTE_ENTRIES);
	}
}

void clnp_compose_reply(u8 *header, const struct clnp_pdu *request, u8 lifetime)
{
	u8 flags = clnp_type(request) == CLNP_ERQ ? CLNP_ERP : CLNP_DT;

	flags |= request->flags & CLNP_WANTS_REPORT;
	if (reply_may_segment(request))
		flags |= CLNP_MAY_SEGMENT;
	clnp_header_begin(header, flags, lifetime, clnp_source(request),
			  clnp_destination(request),
			  clnp_reply_id(request->id));
	copy_options(header, request);
	clnp_header_end(header, request->len);
}

static bool add_copy(u8 *header, const struct clnp_pdu *pdu,
		     enum clnp_option which)
{
	const u8 *option = clnp_option(pdu, which);
	u8 *copy;

	if (!option)
		return true;
	copy = clnp_header_add(header, which, option[CLNP_OPTION_LEN]);
	if (!copy)
		return false;
	memcpy(copy, option, clnp_option_size(option));
	if (which == CLNP_QOS)
		clear_congestion(copy);
	return true;
}

/* The part of a complete source route that has been travelled, backwards. */
static bool add_way_back(u8 *header, const u8 *route)
{
	unsigned int end = clnp_route_cursor(route), at = CLNP_ROUTE_ENTRIES;
	u8 *back;

	back = clnp_header_add(header, CLNP_SOURCE_ROUTE,
			       end - CLNP_OPTION_VALUE);
	if (!back)
		return false;
	back[CLNP_ROUTE_KIND] = CLNP_ROUTE_COMPLETE;
	back[CLNP_ROUTE_POINTER] = CLNP_ROUTE_START;
	while (at < end) {
		const u8 *entry = route + at;

		at += clnp_address_size(entry);
		clnp_put_address(back + CLNP_ROUTE_ENTRIES + end - at, entry);
	}
	return true;
}

bool clnp_compose_report(u8 header[CLNP_HEADER_MAX], const struct clnp_pdu *pdu,
			 struct clnp_fault fault, const u8 *reporter,
			 unsigned int quoted)
{
	const u8 *route = clnp_option(pdu, CLNP_SOURCE_ROUTE);
	u8 *reason;

	clnp_header_begin(header, CLNP_ER, XECHO_CLNP_DEFAULT_LIFETIME,
			  clnp_source(pdu), reporter, 0);
	if (!add_copy(header, pdu, CLNP_SECURITY) ||
	    !add_copy(header, pdu, CLNP_QOS) ||
	    !add_copy(header, pdu, CLNP_PRIORITY) ||
	    (clnp_route_is_complete(route) && !add_way_back(header, route)))
		return false;
	reason = clnp_header_add(header, CLNP_REASON, sizeof(fault));
	if (!reason)
		return false;
	memcpy(reason + CLNP_OPTION_VALUE, &fault, sizeof(fault));
	clnp_header_end(header, quoted);
	return true;
}

void clnp_set_segment(u8 *header, unsigned int offset, unsigned int len,
		      bool more)
{
	u8 flags = header[CLNP_FLAGS] & ~CLNP_MORE_SEGMENTS;

	clnp_patch(header, CLNP_FLAGS, flags | (more ? CLNP_MORE_SEGMENTS : 0));
	clnp_patch16(header, CLNP_SEGMENT_LEN, header[CLNP_HEADER_LEN] + len);
	clnp_patch16(header, clnp_part_at(header) + CLNP_PART_OFFSET, offset);
}

void clnp_advance_route(u8 *header, unsigned int at)
{
	const u8 *route = header + at;

	clnp_patch(header, at + CLNP_ROUTE_POINTER,
		   route[CLNP_ROUTE_POINTER] +
			   clnp_address_size(clnp_route_next(route)));
}

/*
 * RFC 994 contradicts itself on whether a new entry goes first or last. We put
 * it last, as RFC 1561 and other systems do.
 */
void clnp_record_route(u8 *header, unsigned int at, const u8 *title)
{
	unsigned int size = clnp_address_size(title), i;
	const u8 *route = header + at;
	unsigned int cursor = clnp_route_cursor(route);

	if (cursor + size > clnp_option_size(route)) {
		clnp_patch(header, at + CLNP_ROUTE_POINTER, CLNP_ROUTE_FULL);
		return;
	}
	for (i = 0; i < size; i++)
		clnp_patch(header, at + cursor + i, title[i]);
	clnp_patch(header, at + CLNP_ROUTE_POINTER,
		   route[CLNP_ROUTE_POINTER] + size);
}
