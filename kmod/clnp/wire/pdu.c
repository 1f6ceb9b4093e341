// SPDX-License-Identifier: GPL-2.0
#include <linux/xecho_clnp.h>

#include "core/compat.h"
#include "clnp/wire/pdu.h"

const u8 clnp_option_codes[CLNP_OPTION_COUNT] = {
	[CLNP_PADDING] = 0xcc,
	[CLNP_SECURITY] = 0xc5,
	/* RFC 994 misprints this as the code above. */
	[CLNP_SOURCE_ROUTE] = 0xc8,
	[CLNP_RECORD_ROUTE] = 0xcb,
	[CLNP_QOS] = 0xc3,
	[CLNP_PRIORITY] = 0xcd,
	[CLNP_REASON] = 0xc1,
};

/* How far whole entries reach in a route option, going no further than @end. */
static unsigned int entries_end(const u8 *route, unsigned int end)
{
	unsigned int at = CLNP_ROUTE_ENTRIES, next;

	while ((next = clnp_skip_address(route, at, end)))
		at = next;
	return at;
}

static bool points_after_entry(const u8 *route)
{
	unsigned int cursor = clnp_route_cursor(route);

	return cursor <= clnp_option_size(route) &&
	       entries_end(route, cursor) == cursor;
}

unsigned int clnp_recorded_end(const u8 *route)
{
	/*
	 * In a full route, the pointer no longer says where the entries end.
	 * Unused space is usually 0, so we read entries until one is not valid.
	 */
	if (route[CLNP_ROUTE_POINTER] == CLNP_ROUTE_FULL)
		return entries_end(route, clnp_option_size(route));
	return clnp_route_cursor(route);
}

static enum clnp_reason check_source_route(const u8 *route)
{
	unsigned int size = clnp_option_size(route);

	if (size < CLNP_ROUTE_ENTRIES)
		return CLNP_ROUTE_BAD_SYNTAX;
	if (route[CLNP_ROUTE_KIND] > CLNP_ROUTE_COMPLETE)
		return CLNP_UNSUPPORTED_SOURCE_ROUTE;
	if (entries_end(route, size) != size || !points_after_entry(route))
		return CLNP_ROUTE_BAD_SYNTAX;
	return CLNP_NO_FAULT;
}

static enum clnp_reason check_record_route(const u8 *route)
{
	if (clnp_option_size(route) < CLNP_ROUTE_ENTRIES)
		return CLNP_BAD_SYNTAX;
	if (route[CLNP_ROUTE_KIND] > CLNP_ROUTE_COMPLETE)
		return CLNP_UNSUPPORTED_RECORD_ROUTE;
	if (route[CLNP_ROUTE_POINTER] != CLNP_ROUTE_FULL &&
	    !points_after_entry(route))
		return CLNP_BAD_SYNTAX;
	return CLNP_NO_FAULT;
}

static enum clnp_reason check_option(const struct clnp_pdu *pdu,
				     enum clnp_option which, const u8 *option)
{
	const u8 *value = option + CLNP_OPTION_VALUE;
	unsigned int len = option[CLNP_OPTION_LEN];
	bool sound = true;

	switch (which) {
	case CLNP_PADDING:
		break;
	case CLNP_SECURITY:
		if (len && !(*value & CLNP_FORMAT_MASK))
			return CLNP_UNSUPPORTED_SECURITY;
		sound = len;
		break;
	case CLNP_SOURCE_ROUTE:
		return check_source_route(option);
	case CLNP_RECORD_ROUTE:
		return check_record_route(option);
	case CLNP_QOS:
		sound = len && *value & CLNP_FORMAT_MASK;
		break;
	case CLNP_PRIORITY:
		sound = len == 1 && *value <= XECHO_CLNP_PRIORITY_MAX;
		break;
	case CLNP_REASON:
		if (clnp_type(pdu) != CLNP_ER)
			return CLNP_UNSUPPORTED_OPTION;
		sound = len == sizeof(struct clnp_fault);
		break;
	default:
		return CLNP_UNSUPPORTED_OPTION;
	}
	return sound ? CLNP_NO_FAULT : CLNP_BAD_SYNTAX;
}

/*
 * Returns the first fault, but reads on past it: the report about a PDU must
 * carry that PDU's security, QoS and priority, wherever they stand.
 */
static struct clnp_fault parse_options(struct clnp_pdu *pdu)
{
	struct clnp_fault first = clnp_fault(CLNP_NO_FAULT);
	unsigned int at = pdu->options_at;

	while (at < pdu->header_len) {
		unsigned int room = pdu->header_len - at, which = 0;
		const u8 *option = pdu->header + at;
		enum clnp_reason reason;

		if (room < CLNP_OPTION_VALUE || room < clnp_option_size(option))
			return first.reason ?
				       first :
				       clnp_fault_at(CLNP_BAD_SYNTAX, at);
		while (which < CLNP_OPTION_COUNT &&
		       clnp_option_codes[which] != option[0])
			which++;
		reason = check_option(pdu, which, option);
		if (!reason && pdu->option_at[which])
			reason = CLNP_DUPLICATE_OPTION;
		if (!reason)
			pdu->option_at[which] = at;
		else if (!first.reason)
			first = clnp_fault_at(reason, at);
		at += clnp_option_size(option);
	}
	return first;
}

static struct clnp_fault check_segmentation(const struct clnp_pdu *pdu)
{
	unsigned int at = pdu->options_at - CLNP_PART_SIZE;
	unsigned int data_len = pdu->len - pdu->header_len;
	bool more = pdu->flags & CLNP_MORE_SEGMENTS;
	unsigned int end = pdu->offset + pdu->len;

	if (!(pdu->flags & CLNP_MAY_SEGMENT))
		return more ? clnp_fault_at(CLNP_BAD_PROCEDURE, CLNP_FLAGS) :
			      clnp_fault(CLNP_NO_FAULT);
	if (pdu->offset % CLNP_UNIT)
		return clnp_fault_at(CLNP_BAD_PROCEDURE, at + CLNP_PART_OFFSET);
	if (more && (!data_len || data_len % CLNP_UNIT))
		return clnp_fault_at(CLNP_BAD_PROCEDURE, CLNP_SEGMENT_LEN);
	if (more ? end >= pdu->total : end != pdu->total)
		return clnp_fault_at(CLNP_BAD_PROCEDURE, at + CLNP_PART_TOTAL);
	return clnp_fault(CLNP_NO_FAULT);
}

/* All but the options. @len is what the segment claims. */
static struct clnp_fault check_header(const struct clnp_pdu *pdu,
				      unsigned int len)
{
	enum clnp_type type = clnp_type(pdu);
	const u8 *header = pdu->header;

	if (!clnp_checksum_is_right(header, pdu->header_len))
		return clnp_fault(CLNP_BAD_CHECKSUM);
	if (header[CLNP_VERSION] != CLNP_VERSION_1)
		return clnp_fault_at(CLNP_UNSUPPORTED_VERSION, CLNP_VERSION);
	if (type == CLNP_ER) {
		if (pdu->flags & CLNP_MAY_SEGMENT ||
		    !pdu->option_at[CLNP_REASON])
			return clnp_fault_at(CLNP_BAD_SYNTAX, CLNP_FLAGS);
	} else if (type != CLNP_ERQ && type != CLNP_ERP && type != CLNP_DT) {
		/* What RFC 1574 expects of a system that lacks a type. */
		return clnp_fault_at(CLNP_UNSUPPORTED_OPTION, CLNP_FLAGS);
	}
	if (len != pdu->len)
		return clnp_fault_at(len > pdu->len ? CLNP_INCOMPLETE :
						      CLNP_BAD_SYNTAX,
				     CLNP_SEGMENT_LEN);
	if (!header[CLNP_LIFETIME])
		return clnp_fault_at(CLNP_EXPIRED, CLNP_LIFETIME);
	return check_segmentation(pdu);
}

bool clnp_parse(struct clnp_pdu *pdu, const u8 *bytes, unsigned int len)
{
	unsigned int header_len, claimed, at;
	struct clnp_fault fault;

	if (len < CLNP_FIXED_SIZE || bytes[CLNP_PROTOCOL] != CLNP_NLPID)
		return false;
	header_len = bytes[CLNP_HEADER_LEN];
	if (header_len > CLNP_HEADER_MAX || header_len > len)
		return false;
	claimed = get_unaligned_be16(bytes + CLNP_SEGMENT_LEN);
	*pdu = (struct clnp_pdu){
		.header = bytes,
		.header_len = header_len,
		.flags = bytes[CLNP_FLAGS],
		.len = claimed < header_len ? header_len :
		       claimed > len	    ? len :
					      claimed,
	};
	pdu->source_at = clnp_skip_address(bytes, CLNP_FIXED_SIZE, header_len);
	if (!pdu->source_at)
		return false;
	at = clnp_skip_address(bytes, pdu->source_at, header_len);
	if (!at)
		return false;

	if (pdu->flags & CLNP_MAY_SEGMENT) {
		if (at + CLNP_PART_SIZE > header_len) {
			pdu->options_at = header_len;
			pdu->fault = clnp_fault_at(CLNP_BAD_SYNTAX,
						   CLNP_HEADER_LEN);
			return true;
		}
		pdu->id = get_unaligned_be16(bytes + at + CLNP_PART_ID);
		pdu->offset = get_unaligned_be16(bytes + at + CLNP_PART_OFFSET);
		pdu->total = get_unaligned_be16(bytes + at + CLNP_PART_TOTAL);
		at += CLNP_PART_SIZE;
	}
	pdu->options_at = at;

	/*
	 * The options are parsed even if the header has a fault. A PDU that a
	 * report quotes is cut short, but its options are still needed.
	 */
	pdu->fault = parse_options(pdu);
	fault = check_header(pdu, claimed);
	if (fault.reason)
		pdu->fault = fault;
	return true;
}
