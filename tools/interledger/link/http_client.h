/* SPDX-License-Identifier: GPL-2.0 */
/*
 * HTTP requests to one server, over a pool of kept-alive connections. Each
 * carries one request at a time, so a slow answer holds up no other.
 */
#ifndef XECHO_ILP_HTTP_CLIENT_H
#define XECHO_ILP_HTTP_CLIENT_H

#include <event2/http.h>

#include "lib/queue.h"
#include "interledger/link/stream.h"

#define HTTP_CLIENT_CONNECTIONS 64

struct http_client;
struct http_conn;

struct http_job {
	enum evhttp_cmd_type method;
	const char *path;
	int64_t deadline; /* on clock_now() */
	/* Adds headers and body; again if the first address does not answer. */
	bool (*build)(struct http_job *job, struct evhttp_request *request);
	/* Called once, never inside submit, with one of the two. */
	void (*done)(struct http_job *job, struct evhttp_request *response,
		     const struct failure *failure);
	/* Private. */
	struct http_client *client;
	struct http_conn *conn;
	size_t attempts;
	TAILQ_ENTRY(http_job) queue;
};

/* @config and @limits must outlive it. */
struct http_client *http_client_new(struct event_base *base,
				    const struct link_config *config,
				    const struct link_limits *limits);
/* Fails the jobs that are left. Not from inside one of its callbacks. */
void http_client_free(struct http_client *client);

void http_client_submit(struct http_client *client, struct http_job *job);

/* Takes back a job that is not done. False if it has left already. */
bool http_job_withdraw(struct http_job *job);

/*
 * Inside done(): takes the connection over for another protocol. It stays open
 * until http_client_free().
 */
struct bufferevent *http_job_upgrade(struct http_job *job);

/* The body of a request or a response. */
struct span http_body(struct evhttp_request *message);
/* One of its headers, or NULL. */
const char *http_header(struct evhttp_request *message, const char *name);
bool http_add_header(struct evhttp_request *message, const char *name,
		     const char *value);

#endif
