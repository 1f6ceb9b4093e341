// SPDX-License-Identifier: GPL-2.0
#include "icn/round_trip.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	round_trip(&ccnx_codec, SPAN(data, size));
	return 0;
}
