/* SPDX-License-Identifier: GPL-2.0 */
/* What the sending and the answering half of an HTTP link share. */
#ifndef XECHO_ILP_HTTP_PRIVATE_H
#define XECHO_ILP_HTTP_PRIVATE_H

#include "interledger/link/http_client.h"
#include "interledger/link/http_link.h"

#define HTTP_ACCEPTED 202
#define HTTP_TEMPORARY_REDIRECT 307
#define HTTP_PERMANENT_REDIRECT 308
#define HTTP_UNAUTHORIZED 401
#define HTTP_FORBIDDEN 403
#define HTTP_TOO_MANY_REQUESTS 429

struct http_link {
	struct link link;
	struct event_base *base;
	const struct link_config *config;
	struct http_client *client; /* NULL if the peer has no URL */
	uint64_t sync_calls;
	size_t callbacks_owed;
	LIST_HEAD(, callback) callbacks; /* those that are being delivered */
};

#define to_http(l) container_of(l, struct http_link, link)

/* Gives up on undelivered asynchronous answers. Free @http->client first. */
void http_link_drop_callbacks(struct http_link *http);

#endif
