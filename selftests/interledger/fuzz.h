/* SPDX-License-Identifier: GPL-2.0 */
#ifndef INTERLEDGER_FUZZ_H
#define INTERLEDGER_FUZZ_H

#undef NDEBUG
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "interledger/wire/oer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define WRITER(buffer) \
	((struct oer_writer){ .buf = (buffer), .size = sizeof(buffer) })

static inline bool starts_with(struct span whole, struct span start)
{
	return start.len && start.len <= whole.len &&
	       !memcmp(whole.data, start.data, start.len);
}

/* The octet string that follows a header of @skip bytes. */
static inline struct span envelope_body(struct span packet, size_t skip)
{
	struct oer_reader in = { .rest = packet };

	oer_get_fixed(&in, skip);
	return oer_get_octets(&in, SIZE_MAX);
}

#endif
