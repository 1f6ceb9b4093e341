/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Asks a proxy, by HTTP CONNECT or SOCKS 5, to join a connection to the peer.
 * The proxy learns the peer's host and port, and is given no request to repeat.
 */
#ifndef XECHO_ILP_TUNNEL_H
#define XECHO_ILP_TUNNEL_H

#include "interledger/link/failure.h"
#include "interledger/link/link_config.h"
#include "interledger/link/transfer.h"

/* Makes a transfer, whose socket leads to @proxy, begin by opening a tunnel. */
bool tunnel_set_options(struct transfer *transfer, const struct proxy *proxy);
/* Says why such a transfer could not open its tunnel. */
void tunnel_explain(struct transfer *transfer, CURLcode result,
		    struct failure *failure);

/*
 * A tunnel that is handed over once it is open, as BTP needs. The caller sets
 * done(), and zeroes the rest.
 */
struct tunnel {
	/* Called once, perhaps inside tunnel_open(). On success @failure is NULL. */
	void (*done)(struct tunnel *tunnel, const struct failure *failure);
	/* Private. */
	struct transfer transfer;
	size_t received;
};

/* Borrows @fd, which leads to the proxy of @config. */
void tunnel_open(struct tunnel *tunnel, struct event_base *base, int fd,
		 const struct link_config *config);
/* Abandons a tunnel that is still opening, and does nothing to any other. */
void tunnel_cancel(struct tunnel *tunnel);

#endif
