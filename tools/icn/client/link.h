/* SPDX-License-Identifier: GPL-2.0 */
/* The way to the first forwarder. */
#ifndef XECHO_ICN_LINK_H
#define XECHO_ICN_LINK_H

#include "icn/client/icnping.h"

struct link_hooks {
	void (*arrived)(struct ping *ping, struct span frame, int64_t when);
	/* An ICMP error came. @frame is as much of the request as it quoted. */
	void (*lost)(struct ping *ping, struct span frame, const char *why);
	/* All that was sent and not yet answered is lost. */
	void (*broke)(struct ping *ping, const char *why);
};

/* Exits if there is no way. While a host name is looked up, probes wait. */
void link_open(struct ping *ping, const struct link_hooks *with);
void link_close(void);
/* 0 or a negative errno. */
int link_send(const struct packet *p);
/* Says that what was sent at that time got no answer. */
void link_unanswered(int64_t sent);
void link_poll(struct client *c);

#endif
