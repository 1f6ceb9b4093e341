/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Connects to a WebSocket server: TCP, the proxy, TLS and the opening handshake.
 * libcurl cannot hand over a connection that it has upgraded, so here it only
 * talks to the proxy.
 */
#ifndef XECHO_ILP_HANDSHAKE_H
#define XECHO_ILP_HANDSHAKE_H

#include <event2/bufferevent.h>

#include "interledger/link/dialer.h"

struct handshake;

/*
 * Called once, from the event loop, with either @stream or @failure. It must
 * not free the handshake, which still owns the stream. The stream may hold the
 * first frames already.
 */
typedef void handshake_fn(void *ctx, struct bufferevent *stream,
			  const struct failure *failure);

/* NULL if out of memory. */
struct handshake *handshake_start(struct dialer *dialer, handshake_fn *done,
				  void *ctx);
/* Closes the connection too. Takes NULL. */
void handshake_free(struct handshake *handshake);

#endif
