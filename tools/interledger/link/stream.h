/* SPDX-License-Identifier: GPL-2.0 */
/* TCP connections, plain or under TLS, as bufferevents. */
#ifndef XECHO_ILP_STREAM_H
#define XECHO_ILP_STREAM_H

#include <event2/bufferevent.h>

#include "interledger/link/link_config.h"
#include "interledger/link/tls.h"

/* @tls is NULL for plain TCP. This takes over the connected @fd, unless it fails. */
struct bufferevent *stream_new_client(struct event_base *base, int fd,
				      SSL_CTX *tls, const char *host);
/* The stream has no socket yet; libevent's HTTP server gives it one. */
struct bufferevent *stream_new_server(struct event_base *base, SSL_CTX *tls);

/* Sets the socket's options, so call it once @stream has a socket. */
void stream_tune(struct bufferevent *stream);

/* Empties @data into the stream. False if out of memory. */
bool stream_send(struct bufferevent *stream, struct evbuffer *data);

/* Says what @events meant. Call it first thing: it reads errno. */
void stream_explain(struct bufferevent *stream, short events,
		    struct failure *failure);

#endif
