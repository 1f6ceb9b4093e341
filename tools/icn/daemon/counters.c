// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/counters.h"

struct counters counters;
