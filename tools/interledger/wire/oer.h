/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The few Octet Encoding Rules that Interledger uses.
 *
 * Errors are sticky: a codec reads or writes all its fields and asks once, at
 * the end, whether that worked. After an error reads yield zeroes and empty
 * spans, and writes do nothing.
 */
#ifndef XECHO_ILP_OER_H
#define XECHO_ILP_OER_H

#include "lib/span.h"

struct oer_reader {
	struct span rest;
	bool failed;
};

struct span oer_get_fixed(struct oer_reader *in, size_t len);
void oer_get_copy(struct oer_reader *in, void *to, size_t len);
uint64_t oer_get_uint(struct oer_reader *in, size_t width);
uint64_t oer_get_varuint(struct oer_reader *in);
struct span oer_get_octets(struct oer_reader *in, size_t max);

struct oer_writer {
	uint8_t *buf;
	size_t size;
	size_t len;
	bool failed;
};

void oer_put_fixed(struct oer_writer *out, const void *data, size_t len);
void oer_put_uint(struct oer_writer *out, uint64_t value, size_t width);
void oer_put_varuint(struct oer_writer *out, uint64_t value);
void oer_put_octets(struct oer_writer *out, struct span value, size_t max);

/* Turns all that was written from offset @start on into one octet string. */
void oer_wrap(struct oer_writer *out, size_t start);

/* What was written: empty after an error. */
struct span oer_result(const struct oer_writer *out);

#endif
