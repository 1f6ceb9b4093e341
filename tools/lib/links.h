/* SPDX-License-Identifier: GPL-2.0 */
/* This host's links and addresses, by libnl-route-3 (link with $(LINKS_LIBS)). */
#ifndef XECHO_LIB_LINKS_H
#define XECHO_LIB_LINKS_H

#include <net/if.h>
#include "lib/addr.h"

/* The index of a link that has @addr, within its scope if it has one; or 0. */
unsigned int links_holder(const union ip_addr *addr);

/* The name of the VRF that @link is, or is in. Returns false if there is none. */
bool links_vrf(const char *link, char vrf[IF_NAMESIZE]);

struct links_watch;

/*
 * Calls @changed soon after links or addresses have changed, once for a burst of
 * changes. It is not told what they were: it looks up what it depends on, so a
 * notice that the kernel had to drop does no harm. NULL with @err on failure.
 */
struct links_watch *links_watch_new(struct event_base *base,
				    void (*changed)(void *ctx), void *ctx,
				    struct error *err);
void links_watch_free(struct links_watch *watch);

#endif
