/* SPDX-License-Identifier: GPL-2.0 */
/* TCP connections, plain or under TLS, as bufferevents for libevent's HTTP. */
#ifndef XECHO_ILP_STREAM_H
#define XECHO_ILP_STREAM_H

#include <event2/bufferevent.h>
#include <openssl/ssl.h>

#include "interledger/link/failure.h"
#include "interledger/link/link_config.h"

/* Trusts the certificates in @ca_file alone, or with NULL the system's. */
SSL_CTX *tls_client_new(const char *ca_file, struct error *err);
SSL_CTX *tls_server_new(const char *cert_file, const char *key_file,
			struct error *err);

/* Neither has a socket yet. @tls is NULL for plain TCP. */
struct bufferevent *stream_new_client(struct event_base *base, SSL_CTX *tls,
				      const char *host);
struct bufferevent *stream_new_server(struct event_base *base, SSL_CTX *tls);

/* Call once there is a socket. */
void stream_tune(struct bufferevent *stream);

/* Empties @data into the stream. False if out of memory. */
bool stream_send(struct bufferevent *stream, struct evbuffer *data);

/* Says what @events meant. Call it first thing: it reads errno. */
void stream_explain(struct bufferevent *stream, short events,
		    struct failure *failure);

#endif
