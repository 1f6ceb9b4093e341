// SPDX-License-Identifier: GPL-2.0
/*
 * The CLNP codec. Whatever it accepts can be answered, reported, forwarded and
 * segmented, and each result is a sound PDU that says what it should.
 */
#include <assert.h>

#include "clnp/wire/compose.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t len);

static const u8 title[] = { 4, 0x49, 0x00, 0x01, 0x00 };

static bool sums_to_zero(const u8 *header)
{
	unsigned int c0 = 0, c1 = 0;

	for (unsigned int i = 0; i < header[CLNP_HEADER_LEN]; i++) {
		c0 = (c0 + header[i]) % 255;
		c1 = (c1 + c0) % 255;
	}
	return !c0 && !c1 && header[7] && header[8];
}

/* In a block of its own size, so that any access past it is caught. */
static u8 *copy_header(const u8 *header)
{
	return memcpy(malloc(header[CLNP_HEADER_LEN]), header,
		      header[CLNP_HEADER_LEN]);
}

static struct clnp_pdu sound(const u8 *header, bool summed)
{
	unsigned int len = get_unaligned_be16(header + CLNP_SEGMENT_LEN);
	struct clnp_pdu pdu;

	assert(clnp_parse(&pdu, header, len) && !pdu.fault.reason);
	assert(summed ? sums_to_zero(header) : !clnp_has_checksum(header));
	return pdu;
}

static void check_same(const struct clnp_pdu *a, const struct clnp_pdu *b,
		       enum clnp_option which)
{
	const u8 *left = clnp_option(a, which), *right = clnp_option(b, which);

	assert(!left == !right);
	assert(!left || !memcmp(left, right, clnp_option_size(left)));
}

/* An answer has the same QoS, but for the congestion flag of the global form. */
static void check_qos(const struct clnp_pdu *answer,
		      const struct clnp_pdu *cause)
{
	const u8 *got = clnp_option(answer, CLNP_QOS),
		 *had = clnp_option(cause, CLNP_QOS);

	assert(!got == !had);
	for (unsigned int i = 0; had && i < clnp_option_size(had); i++)
		assert(got[i] ==
		       (i == 2 && had[i] >= 0xc0 ? had[i] & 0xf7 : had[i]));
}

static void check_reply(const struct clnp_pdu *request)
{
	unsigned int header_len = clnp_reply_header_len(request);
	u8 *header = malloc(header_len);
	struct clnp_pdu reply;
	const u8 *record;

	clnp_compose_reply(header, request, 1);
	reply = sound(header, true);
	assert(reply.header_len == header_len);
	assert(reply.len == header_len + request->len);
	assert(clnp_same_address(clnp_source(&reply),
				 clnp_destination(request)));
	assert(clnp_same_address(clnp_destination(&reply),
				 clnp_source(request)));
	check_same(&reply, request, CLNP_PADDING);
	check_same(&reply, request, CLNP_SECURITY);
	check_qos(&reply, request);
	check_same(&reply, request, CLNP_PRIORITY);
	assert(!clnp_option(&reply, CLNP_SOURCE_ROUTE));
	record = clnp_option(&reply, CLNP_RECORD_ROUTE);
	assert(!record == !clnp_option(request, CLNP_RECORD_ROUTE));
	assert(!record || clnp_recorded_end(record) == CLNP_ROUTE_ENTRIES);
	free(header);
}

static void check_report(const struct clnp_pdu *pdu)
{
	const u8 *route = clnp_option(pdu, CLNP_SOURCE_ROUTE), *back;
	u8 header[CLNP_HEADER_MAX];
	struct clnp_pdu report;

	if (!clnp_compose_report(header, pdu, pdu->fault, title,
				 pdu->header_len)) {
		assert(pdu->header_len > CLNP_HEADER_MAX - 4 - sizeof(title));
		return;
	}
	report = sound(header, true);
	assert(clnp_type(&report) == CLNP_ER);
	assert(clnp_same_address(clnp_destination(&report), clnp_source(pdu)));
	assert(!memcmp(clnp_option(&report, CLNP_REASON) + CLNP_OPTION_VALUE,
		       &pdu->fault, sizeof(pdu->fault)));
	check_same(&report, pdu, CLNP_SECURITY);
	check_qos(&report, pdu);
	back = clnp_option(&report, CLNP_SOURCE_ROUTE);
	assert(!!back == clnp_route_is_complete(route));
	assert(!back || clnp_option_size(back) == clnp_route_cursor(route));
}

static void check_forwarding(const struct clnp_pdu *pdu)
{
	unsigned int source_at = pdu->option_at[CLNP_SOURCE_ROUTE];
	unsigned int record_at = pdu->option_at[CLNP_RECORD_ROUTE];
	u8 *header = copy_header(pdu->header);
	const u8 *record = header + record_at;

	clnp_patch(header, CLNP_LIFETIME, header[CLNP_LIFETIME] - 1 ?: 255);
	while (source_at && clnp_route_next(header + source_at))
		clnp_advance_route(header, source_at);
	if (record_at) {
		unsigned int end = clnp_recorded_end(record);

		clnp_record_route(header, record_at, title);
		assert(record[CLNP_ROUTE_POINTER] == CLNP_ROUTE_FULL ||
		       (clnp_recorded_end(record) == end + sizeof(title) &&
			clnp_same_address(record + end, title)));
	}
	sound(header, clnp_has_checksum(pdu->header));
	free(header);
}

/* Split in two and put back together, a header is what it was. */
static void check_segments(const struct clnp_pdu *pdu)
{
	unsigned int len = pdu->len - pdu->header_len;
	bool more = pdu->flags & CLNP_MORE_SEGMENTS;
	bool summed = clnp_has_checksum(pdu->header);
	u8 *header = copy_header(pdu->header);

	clnp_set_segment(header, pdu->offset, CLNP_UNIT, true);
	assert(sound(header, summed).len == pdu->header_len + CLNP_UNIT);
	clnp_set_segment(header, pdu->offset + CLNP_UNIT, len - CLNP_UNIT,
			 more);
	assert(sound(header, summed).offset == pdu->offset + CLNP_UNIT);
	clnp_set_segment(header, pdu->offset, len, more);
	assert(!memcmp(header, pdu->header, pdu->header_len));
	free(header);
}

static void check(const u8 *bytes, size_t len)
{
	struct clnp_pdu pdu;
	const u8 *record;

	if (!clnp_parse(&pdu, bytes, len))
		return;
	assert(pdu.header_len <= pdu.len && pdu.len <= len);
	assert(pdu.fault.pointer <= pdu.header_len);
	assert(clnp_checksum_is_right(bytes, pdu.header_len) ==
	       (sums_to_zero(bytes) || !clnp_has_checksum(bytes)));
	record = clnp_option(&pdu, CLNP_RECORD_ROUTE);
	assert(!record ||
	       clnp_recorded_end(record) <= clnp_option_size(record));
	check_report(&pdu);
	if (pdu.fault.reason)
		return;
	sound(bytes, clnp_has_checksum(bytes));
	check_forwarding(&pdu);
	if (clnp_type(&pdu) != CLNP_ER && pdu.len < CLNP_PDU_MAX - 254)
		check_reply(&pdu);
	if (pdu.flags & CLNP_MAY_SEGMENT &&
	    pdu.len - pdu.header_len > CLNP_UNIT)
		check_segments(&pdu);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t len)
{
	u8 *header;

	check(data, len);
	if (len < CLNP_FIXED_SIZE || data[CLNP_HEADER_LEN] > len ||
	    data[CLNP_HEADER_LEN] < CLNP_FIXED_SIZE)
		return 0;
	/* Again with a right checksum, and with no more than the header. */
	header = copy_header(data);
	clnp_checksum_make(header, header[CLNP_HEADER_LEN]);
	assert(sums_to_zero(header));
	check(header, get_unaligned_be16(header + CLNP_SEGMENT_LEN));
	free(header);
	return 0;
}
