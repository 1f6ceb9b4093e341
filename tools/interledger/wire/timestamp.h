/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The two timestamp formats, as milliseconds since 1970 UTC. Both cover the
 * years 0000 to 9999; a time outside them fails the writer.
 */
#ifndef XECHO_ILP_TIMESTAMP_H
#define XECHO_ILP_TIMESTAMP_H

#include "interledger/wire/oer.h"

/* ILP's YYYYMMDDhhmmssfff */
int64_t oer_get_timestamp(struct oer_reader *in);
void oer_put_timestamp(struct oer_writer *out, int64_t ms);

/* BTP's YYYYMMDDhhmmss[.fff]Z */
int64_t oer_get_generalized_time(struct oer_reader *in);
void oer_put_generalized_time(struct oer_writer *out, int64_t ms);

#endif
