/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A TCP connection to a host, by whichever of its addresses answers first, without
 * blocking (link with $(RESOLVER_LIBS)). As in RFC 8305, the attempts start a
 * quarter of a second apart and overlap, so an address that swallows packets
 * costs no more than that.
 */
#ifndef XECHO_LIB_DIAL_H
#define XECHO_LIB_DIAL_H

#include "lib/resolver.h"

struct dial_result {
	int fd; /* connected, not blocking, and the callee's; or -1 */
	union ip_addr addr; /* where @fd leads */
	/*
	 * If @fd is -1: 0 if the lookup failed, ETIMEDOUT if time ran out after
	 * it, or else the errno of the last failure. An attempt that could not
	 * start never replaces the error of one that started and then failed.
	 */
	int error;
	bool no_such_name;
	const char *why; /* valid during the call */
};

struct dial_request {
	const char *host; /* a name or an address; it is copied */
	uint16_t port;
	int family; /* or AF_UNSPEC */
	int64_t timeout; /* for the lookup and all attempts together */
	/*
	 * Which address goes first, counting from 0 and wrapping round. A caller
	 * whose connections open but then fail counts up, to reach the others.
	 */
	unsigned int first;
	/* Optional. Sees the addresses first, and may change their order. */
	void (*reorder)(struct resolution *found, void *ctx);
	/* Optional. Sets up each socket before it connects; 0, or -1 with @err. */
	int (*prepare)(int fd, int family, void *ctx, struct error *err);
	/* Called once, from the event loop. The dial is freed by then. */
	void (*done)(const struct dial_result *result, void *ctx);
	void *ctx;
};

struct dial;

struct dial *dial_start(struct event_base *base, struct resolver *resolver,
			const struct dial_request *request);
/* Takes NULL too. The callback is not called. */
void dial_cancel(struct dial *dial);

#endif
