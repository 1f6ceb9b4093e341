/* SPDX-License-Identifier: GPL-2.0 */
/* The properties that both codecs must have, for any input. */
#ifndef XECHO_ICN_ROUND_TRIP_H
#define XECHO_ICN_ROUND_TRIP_H

#include <assert.h>
#include "icn/wire/packet.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void round_trip(const struct codec *codec, struct span input);

#endif
