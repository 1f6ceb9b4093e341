/* SPDX-License-Identifier: GPL-2.0 */
/*
 * HTTP requests to one peer, over a pool of kept-alive connections. Each carries
 * one request at a time, so a slow answer holds up no other, and a connection
 * that breaks leaves only one in doubt.
 */
#ifndef XECHO_ILP_HTTP_CLIENT_H
#define XECHO_ILP_HTTP_CLIENT_H

#include "lib/queue.h"
#include "interledger/link/dialer.h"
#include "interledger/link/http_conn.h"

#define HTTP_CLIENT_CONNECTIONS 64

struct http_client;

struct http_job {
	struct http_post post;
	/*
	 * On clock_now(): the request never leaves after @expiry, and its
	 * response is awaited until @deadline.
	 */
	int64_t expiry, deadline;
	/*
	 * Optional. The request is leaving, so from now on the peer may act on
	 * it.
	 */
	void (*leaving)(struct http_job *job);
	/*
	 * Called once, and never inside http_client_submit(). The arguments are
	 * those of done() in struct http_conn.
	 */
	void (*done)(struct http_job *job, const struct http_response *response,
		     const struct failure *failure);
	/* Private. */
	struct http_client *client;
	struct pooled *conn;
	size_t attempts;
	TAILQ_ENTRY(http_job) queue;
};

/* @dialer must outlive the client. */
struct http_client *http_client_new(struct dialer *dialer);
/*
 * Fails the jobs that are left, whose done() must not withdraw other jobs. Do
 * not call this from inside a job's callback.
 */
void http_client_free(struct http_client *client);

void http_client_submit(struct http_client *client, struct http_job *job);

/* Takes back a job that is not done. False if it has left already. */
bool http_job_withdraw(struct http_job *job);

#endif
