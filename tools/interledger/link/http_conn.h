/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One connection that posts ILP packets, one at a time, by HTTP/1.1 or HTTP/2.
 * It never sends a request twice.
 */
#ifndef XECHO_ILP_HTTP_CONN_H
#define XECHO_ILP_HTTP_CONN_H

#include "interledger/link/failure.h"
#include "interledger/link/link_config.h"
#include "interledger/link/transfer.h"

/*
 * A Prepare cannot be sent again, so it must not meet a connection that the
 * server is just closing. Node.js closes one after five idle seconds.
 */
#define HTTP_IDLE_TIME (4 * SEC)

struct http_post {
	const char *path;
	const char *request_id, *callback; /* each may be NULL */
	struct span packet;
};

struct http_response {
	int status; /* 0 if no final one came */
	struct span body;
	struct span location; /* may be empty */
};

/* The caller sets the fields up to @http1_only, and zeroes the rest. */
struct http_conn {
	const struct link_config *config;
	const struct link_limits *limits;
	/* The request's first byte is about to leave. False fails it unsent. */
	bool (*may_leave)(struct http_conn *conn);
	/*
	 * @failure is NULL if the response is complete. What @response points
	 * to lasts until the next request. done() and lost() may close the
	 * connection.
	 */
	void (*done)(struct http_conn *conn,
		     const struct http_response *response,
		     const struct failure *failure);
	/* Between requests: the connection is no longer fit for another. */
	void (*lost)(struct http_conn *conn);
	/* Offer no HTTP/2. It is set, too, when the peer asks for that. */
	bool http1_only;

	bool left; /* the current request has begun to leave */

	/* Private. */
	int fd;
	struct transfer transfer;
	CURLU *origin;
	struct curl_slist *headers;
	bool plain_headers; /* @headers suit any synchronous request */
	struct evbuffer *body;
	size_t all_headers_size;
	int status;
	unsigned long requests; /* how many have left */
	bool http2, downgraded;
	bool refused; /* HTTP/2 has promised that the peer did not act on it */
	const char *aborted; /* why one of our callbacks ended the transfer */
};

/* Takes @fd over. Even if this fails, http_conn_close() must follow. */
int http_conn_open(struct http_conn *conn, struct event_base *base, int fd,
		   struct error *err);
void http_conn_close(struct http_conn *conn);

/* @post must last until done(), which may be called before this returns. */
void http_conn_post(struct http_conn *conn, const struct http_post *post);
/*
 * How long the connection may wait for another request, or 0 if it can take
 * none. Valid only inside done(), after a complete response.
 */
int64_t http_conn_keep_time(const struct http_conn *conn);

#endif
