/* SPDX-License-Identifier: GPL-2.0 */
/* Binary WebSocket messages on a connection that has been upgraded. */
#ifndef XECHO_ILP_WEBSOCKET_H
#define XECHO_ILP_WEBSOCKET_H

#include <event2/bufferevent.h>

#include "interledger/wire/oer.h"
#include "lib/util.h"

/* A peer that leaves this much unread is dropped. */
#define WEBSOCKET_BACKLOG_MAX (1 << 20)

/* Each frame of a message costs memory, however short it is. */
#define WEBSOCKET_FRAMES_MAX 256
/*
 * Each ping draws a pong, so a peer that has not logged in could fill the
 * backlog with them. It may send only this many.
 */
#define WEBSOCKET_STRANGER_PINGS 16

struct websocket;

/* Both are called from the event loop, never from inside a function below. */
struct websocket_handler {
	void (*message)(void *owner, struct span message);
	/* The last call, and the only one that may free the websocket. */
	void (*closed)(void *owner, const char *why);
};

/*
 * Borrows @stream. Sends a ping every @idle_time, and drops a peer that has
 * sent nothing by the time of the next.
 */
struct websocket *websocket_new(struct bufferevent *stream, bool client,
				int64_t idle_time,
				const struct websocket_handler *handler,
				void *owner);
void websocket_free(struct websocket *ws);

/* The longest message to accept. */
void websocket_set_limit(struct websocket *ws, size_t limit);
/* The peer has logged in, and may ping as often as it likes. */
void websocket_trust(struct websocket *ws);

/* False if it is closing. */
bool websocket_send(struct websocket *ws, struct span message);

/* Sends what is queued and says goodbye; closed() follows. */
void websocket_close(struct websocket *ws, const char *why);

#endif
