// SPDX-License-Identifier: GPL-2.0
/* BTP packets: what decodes must encode, and decode again to the same. */
#include "interledger/wire/btp.h"
#include "fuzz.h"

#define HEADER_LEN 5

static void check_same(const struct btp_packet *a, const struct btp_packet *b)
{
	assert(a->type == b->type && a->id == b->id && a->amount == b->amount);
	assert(!memcmp(a->error.code, b->error.code, BTP_CODE_LEN));
	assert(a->error.triggered_ms == b->error.triggered_ms);
	assert(span_equal(a->error.name, b->error.name));
	assert(span_equal(a->error.data, b->error.data));
	assert(a->count == b->count);
	for (size_t i = 0; i < a->count; i++) {
		assert(span_equal(a->entries[i].name, b->entries[i].name));
		assert(a->entries[i].content == b->entries[i].content);
		assert(span_equal(a->entries[i].data, b->entries[i].data));
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct btp_packet first = {}, second = {};
	struct span input = { data, size };
	struct oer_writer out;

	if (!btp_decode(input, &first))
		return 0;
	out = (struct oer_writer){ .buf = malloc(size), .size = size };
	btp_encode(&out, &first);
	assert(btp_decode(oer_result(&out), &second));
	check_same(&first, &second);
	/* Only an Error's time has two spellings. */
	assert(first.type == BTP_ERROR ||
	       starts_with(envelope_body(input, HEADER_LEN),
			   envelope_body(oer_result(&out), HEADER_LEN)));
	assert(!btp_primary_is(&first, "ilp") ||
	       btp_find(&first, "ilp") == first.entries);
	assert(btp_names_unique(&first) || first.count > 1);
	free(out.buf);
	return 0;
}
