/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Listening sockets and the connections that they accept. A connection is a
 * stranger until it shows a token. Strangers are counted apart and the oldest
 * makes way for a new one, so they cannot use up what the peers need.
 */
#ifndef XECHO_ILP_SERVER_H
#define XECHO_ILP_SERVER_H

#include <event2/http.h>

#include "lib/queue.h"
#include "interledger/link/http_request.h"
#include "interledger/link/stream.h"

#define STRANGERS_MAX 256

struct link;
struct server_conn;

/* What all the listeners of a program share. */
struct gate {
	struct event_base *base;
	const struct link_limits *limits;
	/* The link that takes HTTP requests with this token, or NULL. */
	struct link *(*http_link)(const struct token_hash *token);
	/* Gives @link its handler and returns its token; or NULL to refuse. */
	const struct token *(*btp_login)(struct link *link, struct span user,
					 const struct token_hash *token);
	void (*refused)(const char *remote, const char *why);
	/* Optional. Sees each request first, and returns whether it took it. */
	bool (*intercept)(struct server_conn *conn,
			  struct evhttp_request *request);
	/* Private. */
	uint32_t admitted, strangers;
	TAILQ_HEAD(, server_conn) waiting;
};

typedef void server_fn(struct server_conn *conn,
		       struct evhttp_request *request);

struct server_conn {
	struct gate *gate;
	char remote[ADDR_TEXT_SIZE];
	/* Called when the connection closes, if it is held or upgraded. */
	void (*closed)(void *holder);
	void *holder;
	/* Private. */
	struct server *server;
	struct bufferevent *stream;
	struct http_input input;
	struct evhttp_connection *evcon;
	struct evhttp_request *held;
	struct event *timer;
	bool admitted;
	TAILQ_ENTRY(server_conn) waiting;
};

/* @tls is NULL for plain TCP. */
struct server *server_new(struct gate *gate, const struct url *url,
			  SSL_CTX *tls, server_fn *serve, struct error *err);
void server_free(struct server *server);
/* Takes up a new certificate and the gate's limits, for later connections. */
void server_update(struct server *server, SSL_CTX *tls);
/* With the port that was bound. */
const struct url *server_url(const struct server *server);

/* The connection has shown a token. False if there is no room for it. */
bool server_admit(struct server_conn *conn);
/* Answers with an HTTP error, closes the connection, and tells the gate. */
void server_refuse(struct server_conn *conn, struct evhttp_request *request,
		   int status, const char *why);

/*
 * Keeps a request to answer later. @closed is called if the connection closes
 * first.
 */
void server_hold(struct server_conn *conn, struct evhttp_request *request,
		 void (*closed)(void *), void *holder);
/* Answers the held request, with an ILP packet unless @body is empty. */
void server_answer(struct server_conn *conn, int status, struct span body);
/* Answers it with a line of text, and closes the connection. */
void server_answer_text(struct server_conn *conn, int status, const char *text);

/*
 * Takes the connection over for another protocol. The server no longer times it
 * out.
 */
struct bufferevent *server_upgrade(struct server_conn *conn,
				   void (*closed)(void *), void *holder);
/* Closes the connection without calling closed(). */
void server_close(struct server_conn *conn);

#endif
