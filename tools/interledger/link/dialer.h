/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Opens TCP connections to one peer, or to its proxy if it has one, and
 * remembers how each of the host's addresses has done.
 *
 * lib/dial.h passes over an address that does not accept. One that accepts may
 * still be silent afterwards, so it is a suspect until it has answered, and
 * later connections try the suspects last.
 */
#ifndef XECHO_ILP_DIALER_H
#define XECHO_ILP_DIALER_H

#include "lib/resolver.h"
#include "interledger/link/failure.h"
#include "interledger/link/link_config.h"

/* The caller fills in the first part, and keeps what it points to alive. */
struct dialer {
	struct event_base *base;
	struct resolver *resolver;
	const struct link_config *config;
	const struct link_limits *limits;

	size_t address_count; /* at the last lookup */

	/* Private. */
	union ip_addr suspects[RESOLVER_ADDRESSES_MAX]; /* the oldest first */
	size_t suspect_count;
	union ip_addr trusted; /* AF_UNSPEC if none */
	int64_t looked_up_at;
	struct lookup *refresh;
};

struct dialing;

/*
 * Called once, from the event loop, after the dialing has been freed. It gets a
 * socket, which it must close, and the address that was dialed; or else -1 and
 * @failure.
 */
typedef void dialed_fn(void *ctx, int fd, const union ip_addr *addr,
		       const struct failure *failure);

/* NULL if out of memory. */
struct dialing *dialer_connect(struct dialer *dialer, dialed_fn *done,
			       void *ctx);
/* Takes NULL too. The callback is not called. */
void dialing_cancel(struct dialing *dialing);

/*
 * @addr has answered. If it was a suspect, it becomes the trusted address: new
 * connections go straight there, and wait for no name server.
 */
void dialer_trust(struct dialer *dialer, const union ip_addr *addr);
/* @addr has failed, so later connections try it last. */
void dialer_suspect(struct dialer *dialer, const union ip_addr *addr);
/* The newest suspect has answered, and returns to its place in the order. */
void dialer_acquit_newest(struct dialer *dialer);

/*
 * Whether another address is worth trying at once, given that @attempts have
 * failed and the last one ended with @failure.
 */
bool dialer_has_alternative(const struct dialer *dialer, size_t attempts,
			    const struct failure *failure);

/* Call this before freeing the dialer, once all of its dialings have ended. */
void dialer_stop(struct dialer *dialer);

#endif
