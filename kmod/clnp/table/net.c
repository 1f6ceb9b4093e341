// SPDX-License-Identifier: GPL-2.0
#include "clnp/table/net.h"

unsigned int clnp_net_id __read_mostly;
