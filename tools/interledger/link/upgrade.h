/* SPDX-License-Identifier: GPL-2.0 */
/* The WebSocket opening handshake, which wslay leaves to its user. */
#ifndef XECHO_ILP_UPGRADE_H
#define XECHO_ILP_UPGRADE_H

#include <event2/bufferevent.h>
#include <event2/http.h>

#include "interledger/wire/http_head.h"
#include "interledger/link/url.h"

#define HTTP_SWITCHING 101
#define UPGRADE_KEY_SIZE 25

/* The client's side. */
bool upgrade_ask(struct bufferevent *stream, const struct url *url,
		 char key[UPGRADE_KEY_SIZE]);
bool upgrade_granted(const struct http_head *response, const char *key);

/*
 * The server's side. If @request is no valid handshake, upgrade_asked() adds
 * the response headers that say what is expected.
 */
bool upgrade_asked(struct evhttp_request *request);
bool upgrade_grant(struct evhttp_request *request, struct bufferevent *stream);

#endif
