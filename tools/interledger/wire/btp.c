// SPDX-License-Identifier: GPL-2.0
#include "interledger/wire/btp.h"
#include "interledger/wire/timestamp.h"

static struct span get_ia5(struct oer_reader *in)
{
	struct span text = oer_get_octets(in, SIZE_MAX);

	if (!span_is_ascii(text))
		in->failed = true;
	return text;
}

static void get_error(struct oer_reader *in, struct btp_packet *packet)
{
	struct span code = { (uint8_t *)packet->error.code, BTP_CODE_LEN };

	oer_get_copy(in, packet->error.code, BTP_CODE_LEN);
	packet->error.code[BTP_CODE_LEN] = '\0';
	if (!span_is_ascii(code))
		in->failed = true;
	packet->error.name = get_ia5(in);
	packet->error.triggered_ms = oer_get_generalized_time(in);
	packet->error.data = oer_get_octets(in, BTP_ERROR_DATA_MAX);
}

bool btp_decode(struct span bytes, struct btp_packet *packet)
{
	struct oer_reader in = { .rest = bytes };
	uint64_t count;

	packet->type = oer_get_uint(&in, 1);
	packet->id = oer_get_uint(&in, 4);
	in.rest = oer_get_octets(&in, SIZE_MAX);

	if (packet->type == BTP_ERROR)
		get_error(&in, packet);
	else if (packet->type == BTP_TRANSFER)
		packet->amount = oer_get_uint(&in, 8);
	else if (packet->type != BTP_MESSAGE && packet->type != BTP_RESPONSE)
		return false;

	count = oer_get_varuint(&in);
	if (count > BTP_ENTRIES_MAX)
		return false;
	packet->count = count;
	for (size_t i = 0; i < count; i++) {
		packet->entries[i].name = get_ia5(&in);
		packet->entries[i].content = oer_get_uint(&in, 1);
		packet->entries[i].data = oer_get_octets(&in, SIZE_MAX);
	}
	return !in.failed;
}

void btp_encode(struct oer_writer *out, const struct btp_packet *packet)
{
	size_t start;

	oer_put_uint(out, packet->type, 1);
	oer_put_uint(out, packet->id, 4);
	start = out->len;

	if (packet->type == BTP_ERROR) {
		oer_put_fixed(out, packet->error.code, BTP_CODE_LEN);
		oer_put_octets(out, packet->error.name, SIZE_MAX);
		oer_put_generalized_time(out, packet->error.triggered_ms);
		oer_put_octets(out, packet->error.data, BTP_ERROR_DATA_MAX);
	} else if (packet->type == BTP_TRANSFER) {
		oer_put_uint(out, packet->amount, 8);
	}

	oer_put_varuint(out, packet->count);
	for (size_t i = 0; i < packet->count; i++) {
		oer_put_octets(out, packet->entries[i].name, SIZE_MAX);
		oer_put_uint(out, packet->entries[i].content, 1);
		oer_put_octets(out, packet->entries[i].data, SIZE_MAX);
	}
	oer_wrap(out, start);
}

const struct btp_entry *btp_find(const struct btp_packet *packet,
				 const char *name)
{
	for (size_t i = 0; i < packet->count; i++)
		if (span_is(packet->entries[i].name, name))
			return &packet->entries[i];
	return NULL;
}

bool btp_primary_is(const struct btp_packet *packet, const char *name)
{
	return packet->count && span_is(packet->entries[0].name, name);
}

bool btp_names_unique(const struct btp_packet *packet)
{
	for (size_t i = 0; i < packet->count; i++)
		for (size_t j = 0; j < i; j++)
			if (span_equal(packet->entries[i].name,
				       packet->entries[j].name))
				return false;
	return true;
}
