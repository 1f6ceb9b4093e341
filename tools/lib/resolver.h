/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All addresses of a host name, without blocking (link with $(RESOLVER_LIBS)).
 * It reads /etc/hosts and asks the servers of /etc/resolv.conf, and follows
 * changes to both. If they fail and nsswitch.conf names another source, such as
 * mDNS, the C library is asked too.
 */
#ifndef XECHO_LIB_RESOLVER_H
#define XECHO_LIB_RESOLVER_H

#include "lib/addr.h"

#define RESOLVER_ADDRESSES_MAX 16
/* How long one address has before the next is tried beside it (RFC 8305). */
#define NEXT_ADDRESS_DELAY (250 * MSEC)

struct resolution {
	size_t count;
	union ip_addr addr[RESOLVER_ADDRESSES_MAX]; /* IPv6 first; port 0 */
	/*
	 * If @count is 0, @why is a static string that gives the reason, and
	 * @no_such_name tells a definite "no" from a failure to get an answer.
	 */
	const char *why;
	bool no_such_name;
};

/* Makes IPv6 and IPv4 take turns, so that one broken family costs one attempt. */
void resolution_alternate(struct resolution *result);

struct resolver;
struct lookup;
struct addrinfo;

typedef void (*lookup_fn)(const struct resolution *result, void *ctx);

struct resolver *resolver_new(struct event_base *base);
/*
 * Cancels every lookup. It runs the event loop once to let libevent clean up, so
 * call it from outside the loop, when your other events are freed.
 */
void resolver_free(struct resolver *resolver);
/* Makes the next lookup read the system's files, even if they were just read. */
void resolver_reread(struct resolver *resolver);

/*
 * Calls @done once, from the event loop, and then frees the lookup. @host may
 * be an address too, for which no file is read and no server is asked.
 */
struct lookup *resolver_lookup(struct resolver *resolver, const char *host,
			       int family, lookup_fn done, void *ctx);
void lookup_cancel(struct lookup *lookup);

#endif
