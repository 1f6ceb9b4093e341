// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "interledger/wire/packet.h"
#include "interledger/wire/timestamp.h"

static bool get_prepare(struct oer_reader *in, struct ilp_packet *packet)
{
	packet->amount = oer_get_uint(in, 8);
	packet->expires_ms = oer_get_timestamp(in);
	oer_get_copy(in, packet->condition, ILP_HASH_LEN);
	packet->destination = oer_get_octets(in, ILP_ADDRESS_MAX);
	return ilp_address_valid(packet->destination);
}

static bool get_reject(struct oer_reader *in, struct ilp_packet *packet)
{
	oer_get_copy(in, packet->code, ILP_CODE_LEN);
	packet->code[ILP_CODE_LEN] = '\0';
	packet->triggered_by = oer_get_octets(in, ILP_ADDRESS_MAX);
	packet->message = oer_get_octets(in, ILP_MESSAGE_MAX);

	for (size_t i = 0; i < ILP_CODE_LEN; i++)
		if (packet->code[i] <= ' ' || packet->code[i] > '~')
			return false;
	/*
	 * A node that has no address yet sends none, or a bare word such as
	 * "unknown". Its Reject is still the answer that the sender needs.
	 */
	return !packet->triggered_by.len ||
	       ilp_segment_valid(packet->triggered_by) ||
	       ilp_address_valid(packet->triggered_by);
}

/* Bytes after the last field are ignored: that is how the format grows. */
bool ilp_packet_decode(struct span bytes, struct ilp_packet *packet)
{
	struct oer_reader in = { .rest = bytes };

	packet->type = oer_get_uint(&in, 1);
	in.rest = oer_get_octets(&in, SIZE_MAX);

	switch (packet->type) {
	case ILP_PREPARE:
		if (!get_prepare(&in, packet))
			return false;
		break;
	case ILP_FULFILL:
		oer_get_copy(&in, packet->fulfillment, ILP_HASH_LEN);
		break;
	case ILP_REJECT:
		if (!get_reject(&in, packet))
			return false;
		break;
	default:
		return false;
	}
	packet->data = oer_get_octets(&in, ILP_DATA_MAX);
	return !in.failed;
}

void ilp_packet_encode(struct oer_writer *out, const struct ilp_packet *packet)
{
	size_t start;

	oer_put_uint(out, packet->type, 1);
	start = out->len;

	switch (packet->type) {
	case ILP_PREPARE:
		oer_put_uint(out, packet->amount, 8);
		oer_put_timestamp(out, packet->expires_ms);
		oer_put_fixed(out, packet->condition, ILP_HASH_LEN);
		oer_put_octets(out, packet->destination, ILP_ADDRESS_MAX);
		break;
	case ILP_FULFILL:
		oer_put_fixed(out, packet->fulfillment, ILP_HASH_LEN);
		break;
	case ILP_REJECT:
		oer_put_fixed(out, packet->code, ILP_CODE_LEN);
		oer_put_octets(out, packet->triggered_by, ILP_ADDRESS_MAX);
		oer_put_octets(out, packet->message, ILP_MESSAGE_MAX);
		break;
	}
	oer_put_octets(out, packet->data, ILP_DATA_MAX);
	oer_wrap(out, start);
}

struct ilp_packet ilp_reject(const char *code, const char *triggered_by,
			     const char *message)
{
	struct ilp_packet reject = {
		.type = ILP_REJECT,
		.triggered_by = span_of(triggered_by),
		.message = span_of(message),
	};

	memcpy(reject.code, code, ILP_CODE_LEN);
	return reject;
}

bool ilp_too_large_decode(const struct ilp_packet *reject,
			  struct ilp_too_large *amounts)
{
	struct oer_reader in = { .rest = reject->data };

	amounts->received = oer_get_uint(&in, 8);
	amounts->maximum = oer_get_uint(&in, 8);
	return !strcmp(reject->code, "F08") && !in.failed;
}

const char *ilp_code_name(const char *code)
{
	static const struct {
		const char *prefix;
		const char *name;
	} names[] = {
		{ "F00", "Bad Request" },
		{ "F01", "Invalid Packet" },
		{ "F02", "Unreachable" },
		{ "F03", "Invalid Amount" },
		{ "F04", "Insufficient Destination Amount" },
		{ "F05", "Wrong Condition" },
		{ "F06", "Unexpected Payment" },
		{ "F07", "Cannot Receive" },
		{ "F08", "Amount Too Large" },
		{ "F99", "Application Error" },
		{ "F", "Final Error" },
		{ "T00", "Internal Error" },
		{ "T01", "Peer Unreachable" },
		{ "T02", "Peer Busy" },
		{ "T03", "Connector Busy" },
		{ "T04", "Insufficient Liquidity" },
		{ "T05", "Rate Limited" },
		{ "T99", "Application Error" },
		{ "T", "Temporary Error" },
		{ "R00", "Transfer Timed Out" },
		{ "R01", "Insufficient Source Amount" },
		{ "R02", "Insufficient Timeout" },
		{ "R99", "Application Error" },
		{ "R", "Relative Error" },
		{ "", "Unknown Error" },
	};
	size_t i = 0;

	while (strncmp(code, names[i].prefix, strlen(names[i].prefix)))
		i++;
	return names[i].name;
}
