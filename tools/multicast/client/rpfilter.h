/* SPDX-License-Identifier: GPL-2.0 */
/* Whether this host's reverse-path filter (rp_filter) drops a server's replies. */
#ifndef XECHO_MULTICAST_RPFILTER_H
#define XECHO_MULTICAST_RPFILTER_H

#include "multicast/client/mping.h"

/* Whether the settings and routes make the filter drop @source on @link. */
bool rpfilter_refuses(const union ip_addr *source, const char *link);
/* The packets that the filter has dropped so far, on all links. */
uint64_t rpfilter_drops(void);

#endif
