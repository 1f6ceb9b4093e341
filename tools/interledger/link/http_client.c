// SPDX-License-Identifier: GPL-2.0
#include <event2/buffer.h>
#include <event2/event.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>

#include "interledger/link/http_client.h"

#define ADDRESSES_MAX 8
#define HTTP_CONTINUE 100
#define HTTP_SWITCHING 101
#define CONTINUES_MAX 4
/* The resolver blocks, so a server that is down is not looked up each time. */
#define RESOLVE_INTERVAL (10 * SEC)
/*
 * A Prepare cannot be sent again, so it must not meet a connection that the
 * server is just closing. Node.js closes one after five idle seconds.
 */
#define IDLE_TIME (4 * SEC)
/* Jobs have deadlines of their own; this only displaces libevent's 50 s. */
#define LIBEVENT_TIMEOUT_S (7 * 86400)

enum conn_state {
	CONN_BUSY,
	CONN_IDLE,
	CONN_UPGRADED,
	CONN_DEAD
};

struct http_conn {
	struct http_client *client;
	struct evhttp_connection *evcon;
	enum conn_state state;
	bool connected;
	size_t address;
	struct http_job *job;
	unsigned int continues; /* for this job */
	struct failure failure;
	/* The job's deadline, the idle time, or "free me": libevent may still
	 * use a connection after its callback returns.
	 */
	struct event *timer;
	bufferevent_event_cb libevent_connected;
	LIST_ENTRY(http_conn) link;
};

struct http_client {
	struct event_base *base;
	const struct link_config *config;
	const struct link_limits *limits;
	char addresses[ADDRESSES_MAX][ADDR_TEXT_SIZE];
	size_t address_count, address;
	bool stale;
	int resolve_error;
	int64_t resolved_at;
	struct event *dispatcher;
	TAILQ_HEAD(, http_job) queue;
	LIST_HEAD(, http_conn) conns;
	size_t conn_count;
};

struct span http_body(struct evhttp_request *message)
{
	struct evbuffer *body = evhttp_request_get_input_buffer(message);
	const uint8_t *data = evbuffer_pullup(body, -1);

	return data ? (struct span){ data, evbuffer_get_length(body) } :
		      span_of("");
}

const char *http_header(struct evhttp_request *message, const char *name)
{
	return evhttp_find_header(evhttp_request_get_input_headers(message),
				  name);
}

bool http_add_header(struct evhttp_request *message, const char *name,
		     const char *value)
{
	return !evhttp_add_header(evhttp_request_get_output_headers(message),
				  name, value);
}

static void resolve(struct http_client *client)
{
	struct addrinfo hints = { .ai_family = client->config->family,
				  .ai_socktype = SOCK_STREAM };
	struct addrinfo *list;

	if (client->resolved_at &&
	    (!client->stale ||
	     clock_now() - client->resolved_at < RESOLVE_INTERVAL))
		return;
	client->resolve_error = getaddrinfo(client->config->url.host, NULL,
					    &hints, &list);
	client->resolved_at = clock_now();
	client->stale = client->resolve_error;
	if (client->resolve_error)
		return;
	client->address = client->address_count = 0;
	for (struct addrinfo *ai = list;
	     ai && client->address_count < ADDRESSES_MAX; ai = ai->ai_next)
		format_ip(client->addresses[client->address_count++],
			  (union ip_addr *)ai->ai_addr);
	freeaddrinfo(list);
}

static void conn_kill(struct http_conn *conn)
{
	conn->state = CONN_DEAD;
	event_active(conn->timer, EV_TIMEOUT, 0);
}

static void conn_arm(struct http_conn *conn, int64_t delay)
{
	struct timeval timeout = to_timeval(delay);

	evtimer_add(conn->timer, &timeout);
}

/* A job that never got a connection is tried on the server's next address. */
static void conn_fail_job(struct http_conn *conn)
{
	struct http_client *client = conn->client;
	struct http_job *job = conn->job;

	conn->job = NULL;
	job->conn = NULL;
	conn->failure.unsent = !conn->connected;
	if (!conn->connected) {
		client->address = (conn->address + 1) % client->address_count;
		client->stale = true;
		if (++job->attempts < client->address_count &&
		    !conn->failure.permanent && clock_now() < job->deadline) {
			TAILQ_INSERT_HEAD(&client->queue, job, queue);
			return;
		}
	}
	job->done(job, NULL, &conn->failure);
}

static void conn_free(struct http_conn *conn)
{
	LIST_REMOVE(conn, link);
	conn->client->conn_count--;
	if (conn->evcon) {
		evhttp_connection_set_closecb(conn->evcon, NULL, NULL);
		evhttp_connection_free(conn->evcon);
	}
	if (conn->timer)
		event_free(conn->timer);
	free(conn);
}

static void conn_timer(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	struct http_conn *conn = arg;

	if (conn->job) {
		error_set(&conn->failure.why, "no %s in time",
			  conn->connected ? "HTTP response" : "connection");
		conn_fail_job(conn);
	}
	event_active(conn->client->dispatcher, EV_TIMEOUT, 0);
	conn_free(conn);
}

/* libevent would dial again with the old TLS state, so it is never let. */
static void conn_closed(struct evhttp_connection *evcon UNUSED, void *conn)
{
	conn_kill(conn);
}

/* libevent's HTTP forgets why a connection failed: look before it does. */
static void conn_connected(struct bufferevent *stream, short events, void *arg)
{
	struct http_conn *conn = arg;

	conn->connected = events == BEV_EVENT_CONNECTED;
	if (conn->connected)
		stream_tune(stream);
	else
		stream_explain(stream, events, &conn->failure);
	conn->libevent_connected(stream, events, conn->evcon);
}

static void conn_error(enum evhttp_request_error error, void *arg)
{
	struct http_conn *conn = arg;

	if (error == EVREQ_HTTP_DATA_TOO_LONG)
		error_set(&conn->failure.why, "the HTTP response is too long");
	else if (error == EVREQ_HTTP_INVALID_HEADER)
		error_set(&conn->failure.why, "the response is not HTTP");
}

/*
 * libevent keeps the headers of every 100 Continue, outside its limit. Any other
 * interim response it takes as final, and the real one as the next request's.
 */
static int conn_headers(struct evhttp_request *response, void *arg)
{
	int status = evhttp_request_get_response_code(response);
	struct http_conn *conn = arg;

	if (status >= HTTP_OK || status == HTTP_SWITCHING ||
	    (status == HTTP_CONTINUE && ++conn->continues <= CONTINUES_MAX))
		return 0;
	return error_set(&conn->failure.why,
			 "an unexpected interim HTTP response, status %d",
			 status);
}

static void conn_response(struct evhttp_request *response, void *arg)
{
	struct http_conn *conn = arg;
	struct http_job *job = conn->job;

	if (!response || !evhttp_request_get_response_code(response)) {
		conn_kill(conn);
		conn_fail_job(conn);
		return;
	}
	conn->job = NULL;
	if (conn->state == CONN_BUSY) {
		conn->state = CONN_IDLE;
		conn_arm(conn, IDLE_TIME);
		event_active(conn->client->dispatcher, EV_TIMEOUT, 0);
	}
	job->done(job, response, NULL);
}

static struct http_conn *conn_new(struct http_client *client)
{
	struct http_conn *conn = calloc(1, sizeof(*conn));
	struct bufferevent *stream;

	if (!conn)
		return NULL;
	conn->client = client;
	conn->address = client->address;
	LIST_INSERT_HEAD(&client->conns, conn, link);
	client->conn_count++;

	conn->timer = evtimer_new(client->base, conn_timer, conn);
	stream = conn->timer ?
			 stream_new_client(client->base, client->config->tls,
					   client->config->url.host) :
			 NULL;
	if (stream)
		conn->evcon = evhttp_connection_base_bufferevent_new(
			client->base, NULL, stream,
			client->addresses[conn->address],
			client->config->url.port);
	if (!conn->evcon) {
		if (stream)
			bufferevent_free(stream);
		conn_free(conn);
		return NULL;
	}
	evhttp_connection_set_timeout(conn->evcon, LIBEVENT_TIMEOUT_S);
	evhttp_connection_set_max_headers_size(conn->evcon, HEADERS_MAX);
	evhttp_connection_set_max_body_size(conn->evcon,
					    client->limits->message_size);
	evhttp_connection_set_closecb(conn->evcon, conn_closed, conn);
	return conn;
}

static bool conn_start(struct http_conn *conn, struct http_job *job)
{
	struct bufferevent *stream =
		evhttp_connection_get_bufferevent(conn->evcon);
	struct evhttp_request *request = evhttp_request_new(conn_response,
							    conn);
	char host[URL_AUTHORITY_SIZE];

	if (!request)
		return false;
	evhttp_request_set_error_cb(request, conn_error);
	evhttp_request_set_header_cb(request, conn_headers);
	if (!http_add_header(request, "Host",
			     url_authority(host, &conn->client->config->url)) ||
	    !job->build(job, request)) {
		evhttp_request_free(request);
		return false;
	}
	conn->state = CONN_BUSY;
	conn->job = job;
	conn->continues = 0;
	job->conn = conn;
	conn_arm(conn, job->deadline - clock_now());
	error_set(&conn->failure.why,
		  "the connection closed with no HTTP response%s",
		  conn->connected || conn->client->config->tls ?
			  "" :
			  "; check whether the port needs TLS");

	/* If this fails, the timer fails the job. */
	if (evhttp_make_request(conn->evcon, request, job->method, job->path)) {
		conn_kill(conn);
	} else if (!conn->connected && conn->job) {
		bufferevent_getcb(stream, NULL, NULL, &conn->libevent_connected,
				  NULL);
		bufferevent_setcb(stream, NULL, NULL, conn_connected, conn);
	}
	return true;
}

static struct http_conn *idle_conn(struct http_client *client)
{
	struct http_conn *conn;

	LIST_FOREACH(conn, &client->conns, link)
		if (conn->state == CONN_IDLE)
			break;
	return conn;
}

/* Returns why the job could not be started, or NULL. */
static const char *start(struct http_client *client, struct http_conn *conn,
			 struct http_job *job)
{
	if (clock_now() >= job->deadline)
		return "every connection is waiting for a response";
	if (!conn) {
		resolve(client);
		if (!client->address_count)
			return gai_strerror(client->resolve_error);
		conn = conn_new(client);
	}
	if (conn && conn_start(conn, job))
		return NULL;
	if (conn)
		conn_kill(conn);
	return "out of memory";
}

static void refuse(struct http_job *job, const char *why)
{
	struct failure failure = { .unsent = true };

	error_set(&failure.why, "%s", why);
	job->done(job, NULL, &failure);
}

static void dispatch(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	struct http_client *client = arg;
	struct http_job *job;

	while ((job = TAILQ_FIRST(&client->queue))) {
		struct http_conn *conn = idle_conn(client);
		const char *why;

		if (!conn && client->conn_count >= HTTP_CLIENT_CONNECTIONS)
			break;
		TAILQ_REMOVE(&client->queue, job, queue);
		why = start(client, conn, job);
		if (why)
			refuse(job, why);
	}
}

void http_client_submit(struct http_client *client, struct http_job *job)
{
	job->client = client;
	job->conn = NULL;
	job->attempts = 0;
	TAILQ_INSERT_TAIL(&client->queue, job, queue);
	event_active(client->dispatcher, EV_TIMEOUT, 0);
}

bool http_job_withdraw(struct http_job *job)
{
	if (job->conn)
		return false;
	TAILQ_REMOVE(&job->client->queue, job, queue);
	return true;
}

struct bufferevent *http_job_upgrade(struct http_job *job)
{
	struct http_conn *conn = job->conn;

	if (conn->state != CONN_IDLE)
		return NULL;
	conn->state = CONN_UPGRADED;
	event_del(conn->timer);
	return evhttp_connection_get_bufferevent(conn->evcon);
}

struct http_client *http_client_new(struct event_base *base,
				    const struct link_config *config,
				    const struct link_limits *limits)
{
	struct http_client *client = calloc(1, sizeof(*client));

	if (!client)
		return NULL;
	client->dispatcher = evtimer_new(base, dispatch, client);
	if (!client->dispatcher) {
		free(client);
		return NULL;
	}
	client->base = base;
	client->config = config;
	client->limits = limits;
	TAILQ_INIT(&client->queue);
	return client;
}

void http_client_free(struct http_client *client)
{
	struct http_conn *conn, *next;
	struct http_job *job;

	if (!client)
		return;
	for (conn = LIST_FIRST(&client->conns); conn; conn = next) {
		next = LIST_NEXT(conn, link);
		error_set(&conn->failure.why, "the link was closed");
		if (conn->job)
			conn_fail_job(conn);
		conn_free(conn);
	}
	while ((job = TAILQ_FIRST(&client->queue))) {
		TAILQ_REMOVE(&client->queue, job, queue);
		refuse(job, "the link was closed");
	}
	event_free(client->dispatcher);
	free(client);
}
