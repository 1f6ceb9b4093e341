/* SPDX-License-Identifier: GPL-2.0 */
/* Logging the answers that could not be sent. */
#ifndef XECHO_MULTICAST_FAILURES_H
#define XECHO_MULTICAST_FAILURES_H

#include "lib/addr.h"

/*
 * A firewall rule or a missing route fails every answer alike. So without -v,
 * each error is logged once a minute for clients, and once for groups.
 */
void failures_log(const union ip_addr *to, int error, void *ctx);

#endif
