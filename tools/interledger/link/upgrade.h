/* SPDX-License-Identifier: GPL-2.0 */
/* The WebSocket opening handshake, which wslay leaves to its user. */
#ifndef XECHO_ILP_UPGRADE_H
#define XECHO_ILP_UPGRADE_H

#include <event2/bufferevent.h>
#include <event2/http.h>

#include "lib/util.h"

#define UPGRADE_KEY_SIZE 25

/* The client's side. */
bool upgrade_ask(struct evhttp_request *request, char key[UPGRADE_KEY_SIZE]);
bool upgrade_granted(struct evhttp_request *response, const char *key);

/* The server's. If it was not asked, adds the headers that say how to. */
bool upgrade_asked(struct evhttp_request *request);
bool upgrade_grant(struct evhttp_request *request, struct bufferevent *stream);

#endif
