// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <stdlib.h>

#include "interledger/link/http_client.h"

/* TLS and a proxy get at least this long before another address is tried. */
#define HANDSHAKE_MIN (500 * MSEC)

/*
 * A connection is dialed for the queue, not for one job. Otherwise a name server
 * that is slower than a ping's timeout would keep every ping from leaving.
 */
struct pooled {
	struct http_client *client;
	struct dialing *dialing; /* NULL once it is connected */
	struct http_conn http;
	union ip_addr addr;
	bool open, used;
	struct http_job *job;
	struct event *timer; /* the job's deadline, or the idle time */
	LIST_ENTRY(pooled) all, idle;
	bool is_idle;
};

struct http_client {
	struct dialer *dialer;
	struct event *dispatcher;
	TAILQ_HEAD(, http_job) queue;
	LIST_HEAD(, pooled)
	conns, idle; /* the most recently used is first */
	size_t queued, conn_count, dialing_count;
	bool http1_only;
};

static const struct http_response no_response;

static struct pooled *to_pooled(struct http_conn *http)
{
	return container_of(http, struct pooled, http);
}

static void arm(struct event *timer, int64_t delay)
{
	struct timeval timeout = to_timeval(delay);

	evtimer_add(timer, &timeout);
}

static void dispatch_soon(struct http_client *client)
{
	if (client->queued)
		event_active(client->dispatcher, EV_TIMEOUT, 0);
}

static struct http_job *dequeue(struct http_job *job)
{
	TAILQ_REMOVE(&job->client->queue, job, queue);
	job->client->queued--;
	return job;
}

static void refuse(struct http_job *job, const char *why)
{
	struct failure failure = { .unsent = true };

	error_set(&failure.why, "%s", why);
	job->done(job, &no_response, &failure);
}

/* Only a job of which no byte has left may return to the queue. */
static void requeue(struct http_job *job)
{
	job->conn = NULL;
	TAILQ_INSERT_HEAD(&job->client->queue, job, queue);
	job->client->queued++;
	dispatch_soon(job->client);
}

static void try_elsewhere(struct http_job *job, const struct failure *failure)
{
	if (dialer_has_alternative(job->client->dialer, ++job->attempts,
				   failure))
		requeue(job);
	else
		job->done(job, &no_response, failure);
}

static void clear_idle(struct pooled *conn)
{
	if (conn->is_idle)
		LIST_REMOVE(conn, idle);
	conn->is_idle = false;
}

static void set_idle(struct pooled *conn, int64_t time)
{
	conn->is_idle = true;
	LIST_INSERT_HEAD(&conn->client->idle, conn, idle);
	arm(conn->timer, time);
	dispatch_soon(conn->client);
}

static void conn_free(struct pooled *conn)
{
	struct http_client *client = conn->client;

	clear_idle(conn);
	LIST_REMOVE(conn, all);
	client->conn_count--;
	dialing_cancel(conn->dialing);
	if (conn->open)
		http_conn_close(&conn->http);
	event_free(conn->timer);
	free(conn);
	dispatch_soon(client);
}

static void conn_lost(struct http_conn *http)
{
	conn_free(to_pooled(http));
}

static bool conn_may_leave(struct http_conn *http)
{
	struct pooled *conn = to_pooled(http);
	int64_t now = clock_now();

	if (now >= conn->job->expiry)
		return false;
	arm(conn->timer, conn->job->deadline - now);
	if (conn->job->leaving)
		conn->job->leaving(conn->job);
	return true;
}

/* If @addr is failing, each idle connection to it would lose one more request. */
static void close_idle(struct http_client *client, const union ip_addr *addr)
{
	struct pooled *conn, *next;

	for (conn = LIST_FIRST(&client->idle); conn; conn = next) {
		next = LIST_NEXT(conn, idle);
		if (ip_equal(&conn->addr, addr))
			conn_free(conn);
	}
}

static void conn_done(struct http_conn *http,
		      const struct http_response *response,
		      const struct failure *failure)
{
	struct pooled *conn = to_pooled(http);
	struct http_client *client = conn->client;
	struct http_job *job = conn->job;
	bool server_error = response->status / 100 == 5;
	int64_t keep = failure ? 0 : http_conn_keep_time(http);

	conn->job = NULL;
	client->http1_only |= http->http1_only;
	if (!http->left && conn->used) {
		/*
		 * The peer had closed this kept connection before the request
		 * left. That is routine, and no sign of a bad address.
		 */
		requeue(job);
		conn_free(conn);
		return;
	}
	if (response->status && !server_error)
		dialer_trust(client->dialer, &conn->addr);
	else
		dialer_suspect(client->dialer, &conn->addr);
	/* A kept connection would draw the next request to the same address. */
	if (server_error && client->dialer->address_count > 1) {
		close_idle(client, &conn->addr);
		keep = 0;
	}
	conn->used = true;
	if (http->left)
		job->done(job, response, failure);
	else
		try_elsewhere(job, failure);
	if (keep)
		set_idle(conn, keep);
	else
		conn_free(conn);
}

static void conn_timer(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	struct pooled *conn = arg;
	struct failure failure = { .unsent = !conn->http.left };

	if (!conn->job) {
		conn_free(conn);
		return;
	}
	error_set(&failure.why, "no %s in time",
		  conn->http.left ? "HTTP response" : "connection");
	close_idle(conn->client, &conn->addr);
	conn_done(&conn->http, &no_response, &failure);
}

/*
 * How long TLS and the proxy may take. While another address is untried, a
 * silent one must not use up all of the job's time.
 */
static int64_t handshake_time(const struct http_job *job)
{
	const struct dialer *dialer = job->client->dialer;
	int64_t now = clock_now(), half = (job->expiry - now) / 2;

	if (job->attempts + 1 >= dialer->address_count)
		return job->deadline - now;
	if (half > dialer->limits->setup_time)
		return dialer->limits->setup_time;
	return half > HANDSHAKE_MIN ? half : HANDSHAKE_MIN;
}

static void conn_start(struct pooled *conn, struct http_job *job)
{
	clear_idle(conn);
	conn->job = job;
	job->conn = conn;
	arm(conn->timer, handshake_time(job));
	http_conn_post(&conn->http, &job->post);
}

/*
 * A connection could not be made. If the other dials are too few for the queue,
 * the oldest job takes the failure as its own.
 */
static void conn_failed(struct pooled *conn, const struct failure *failure)
{
	struct http_client *client = conn->client;

	conn_free(conn);
	if (client->queued > client->dialing_count)
		try_elsewhere(dequeue(TAILQ_FIRST(&client->queue)), failure);
}

static void conn_dialed(void *arg, int fd, const union ip_addr *addr,
			const struct failure *failure)
{
	struct failure local = { .unsent = true, .unreachable = true };
	struct pooled *conn = arg;
	struct http_client *client = conn->client;

	conn->dialing = NULL;
	client->dialing_count--;
	if (failure) {
		conn_failed(conn, failure);
		return;
	}
	conn->addr = *addr;
	conn->open = true;
	conn->http = (struct http_conn){
		.config = client->dialer->config,
		.limits = client->dialer->limits,
		.may_leave = conn_may_leave,
		.done = conn_done,
		.lost = conn_lost,
		.http1_only = client->http1_only,
	};
	if (http_conn_open(&conn->http, client->dialer->base, fd, &local.why))
		conn_failed(conn, &local);
	else
		set_idle(conn, HTTP_IDLE_TIME);
}

static bool conn_new(struct http_client *client)
{
	struct pooled *conn = calloc(1, sizeof(*conn));

	if (!conn)
		return false;
	conn->client = client;
	conn->timer = evtimer_new(client->dialer->base, conn_timer, conn);
	if (conn->timer)
		conn->dialing = dialer_connect(client->dialer, conn_dialed,
					       conn);
	if (!conn->dialing) {
		if (conn->timer)
			event_free(conn->timer);
		free(conn);
		return false;
	}
	LIST_INSERT_HEAD(&client->conns, conn, all);
	client->conn_count++;
	client->dialing_count++;
	return true;
}

static const char *why_late(const struct http_client *client)
{
	return client->conn_count - client->dialing_count <
			       HTTP_CLIENT_CONNECTIONS ?
		       "no connection in time" :
		       "every connection is waiting for a response";
}

/* Returns false if the oldest job can only wait. */
static bool advance(struct http_client *client, struct http_job *job)
{
	struct pooled *idle = LIST_FIRST(&client->idle);

	if (clock_now() >= job->expiry)
		refuse(dequeue(job), why_late(client));
	else if (idle)
		conn_start(idle, dequeue(job));
	else if (client->dialing_count >= client->queued ||
		 client->conn_count >= HTTP_CLIENT_CONNECTIONS)
		return false;
	else if (!conn_new(client))
		refuse(dequeue(job), "out of memory");
	return true;
}

static void dispatch(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	struct http_client *client = arg;
	struct http_job *job;

	while ((job = TAILQ_FIRST(&client->queue)) && advance(client, job))
		;
	if (job)
		arm(client->dispatcher, job->deadline - clock_now());
}

void http_client_submit(struct http_client *client, struct http_job *job)
{
	job->client = client;
	job->conn = NULL;
	job->attempts = 0;
	TAILQ_INSERT_TAIL(&client->queue, job, queue);
	client->queued++;
	dispatch_soon(client);
}

bool http_job_withdraw(struct http_job *job)
{
	if (!job->conn) {
		dequeue(job);
	} else if (!job->conn->http.left) {
		dialer_suspect(job->client->dialer, &job->conn->addr);
		conn_free(job->conn);
	} else {
		return false;
	}
	return true;
}

struct http_client *http_client_new(struct dialer *dialer)
{
	struct http_client *client = calloc(1, sizeof(*client));

	if (!client)
		return NULL;
	client->dispatcher = evtimer_new(dialer->base, dispatch, client);
	if (!client->dispatcher) {
		free(client);
		return NULL;
	}
	client->dialer = dialer;
	TAILQ_INIT(&client->queue);
	return client;
}

void http_client_free(struct http_client *client)
{
	struct failure closed = { .why = { "the link was closed" } };
	struct pooled *conn, *next;

	if (!client)
		return;
	for (conn = LIST_FIRST(&client->conns); conn; conn = next) {
		struct http_job *job = conn->job;

		next = LIST_NEXT(conn, all);
		closed.unsent = !conn->http.left;
		conn_free(conn);
		if (job)
			job->done(job, &no_response, &closed);
	}
	while (client->queued)
		refuse(dequeue(TAILQ_FIRST(&client->queue)), closed.why.text);
	event_free(client->dispatcher);
	free(client);
}
