/* SPDX-License-Identifier: GPL-2.0 */
/* How to reach a peer, and the limits on sizes, times and connections. */
#ifndef XECHO_ILP_LINK_CONFIG_H
#define XECHO_ILP_LINK_CONFIG_H

#include <openssl/types.h>

#include "interledger/link/proxy.h"
#include "interledger/link/url.h"

/* The largest WebSocket message or HTTP body. */
#define MESSAGE_MAX 65536
/* The largest head of a request to us, and of a response while BTP connects. */
#define HEADERS_MAX 8192
/* The headers of all the responses to one request, interim ones included. */
#define ALL_HEADERS_MAX 65536

struct link_config {
	struct url url; /* zeroed if the peer only ever calls us */
	struct token token; /* we show this to the peer */
	const struct token *reverse_token; /* the peer shows this; or NULL */
	struct proxy proxy;
	SSL_CTX *tls; /* for a URL with TLS */
	int family;
	bool async; /* HTTP: answers travel in requests of their own */
	char callback[URL_TEXT_SIZE]; /* async: the URL for answers to us */
};

/* Blots both tokens out of @text, which came from the peer. */
void link_config_redact(const struct link_config *config, char *text,
			size_t len);

struct link_limits {
	uint32_t connections; /* accepted ones that have logged in */
	uint32_t message_size;
	int64_t setup_time; /* for each step of connecting and logging in */
	int64_t idle_time;
};

#define LINK_DEFAULT_LIMITS                                      \
	{                                                        \
		.connections = 256, .message_size = MESSAGE_MAX, \
		.setup_time = 10 * SEC, .idle_time = 30 * SEC    \
	}

#endif
