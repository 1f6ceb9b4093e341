// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/buffer.h>
#include <event2/event.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>

#include "lib/table.h"
#include "interledger/link/server.h"

#define ACCEPT_PAUSE (100 * MSEC)

struct server {
	struct gate *gate;
	struct url url;
	SSL_CTX *tls;
	server_fn *serve;
	struct evhttp *http;
	struct evconnlistener *listener;
	struct event *resume;
	struct table *conns; /* by the address of their bufferevent */
	LIST_ENTRY(server) all;
};

/* accept_failed() is given no argument of ours, so it finds its server here. */
static LIST_HEAD(, server) servers;

static void conn_arm(struct server_conn *conn, int64_t delay)
{
	struct timeval timeout = to_timeval(delay);

	evtimer_add(conn->timer, &timeout);
}

static void stop_waiting(struct server_conn *conn)
{
	TAILQ_REMOVE(&conn->gate->waiting, conn, waiting);
	conn->gate->strangers--;
}

static void conn_forget(struct server_conn *conn)
{
	http_input_stop(&conn->input);
	if (conn->admitted)
		conn->gate->admitted--;
	else if (conn->evcon)
		stop_waiting(conn);
	if (!conn->evcon)
		bufferevent_decref(conn->stream);
	event_free(conn->timer);
	table_remove(conn->server->conns, conn);
}

static void conn_closed(struct evhttp_connection *evcon UNUSED, void *arg)
{
	struct server_conn *conn = arg;

	if (conn->closed)
		conn->closed(conn->holder);
	/* When the peer is the one to close, libevent leaves this to us. */
	if (conn->held && !evhttp_request_get_connection(conn->held))
		evhttp_request_free(conn->held);
	conn_forget(conn);
}

/*
 * libevent 2.1 shows a connection only with its first request, too late to
 * count or time it. It is found earlier as its bufferevent's callback argument.
 */
static void conn_adopt(struct server_conn *conn)
{
	struct gate *gate = conn->gate;
	const struct sockaddr *remote;
	void *evcon;

	bufferevent_getcb(conn->stream, NULL, NULL, NULL, &evcon);
	if (!evcon) {
		conn_forget(conn);
		return;
	}
	conn->evcon = evcon;
	bufferevent_decref(conn->stream);
	evhttp_connection_set_closecb(evcon, conn_closed, conn);
	stream_tune(conn->stream);
	remote = evhttp_connection_get_addr(evcon);
	if (remote)
		format_ip_port(conn->remote, (const union ip_addr *)remote);
	conn_arm(conn, gate->limits->setup_time);

	TAILQ_INSERT_TAIL(&gate->waiting, conn, waiting);
	if (++gate->strangers > STRANGERS_MAX) {
		conn = TAILQ_FIRST(&gate->waiting);
		gate->refused(conn->remote,
			      "too many connections have not logged in");
		evhttp_connection_free(conn->evcon);
	}
}

static void conn_timer(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	struct server_conn *conn = arg;

	if (!conn->evcon) {
		conn_adopt(conn);
		return;
	}
	if (!conn->admitted)
		conn->gate->refused(conn->remote, "no request in time");
	evhttp_connection_free(conn->evcon);
}

static struct bufferevent *conn_accept(struct event_base *base, void *arg)
{
	struct server *server = arg;
	struct bufferevent *stream = stream_new_server(base, server->tls);
	struct server_conn *conn = NULL;

	if (stream)
		conn = table_add(server->conns, &stream, sizeof(stream));
	if (conn)
		conn->timer = evtimer_new(base, conn_timer, conn);
	if (!conn || !conn->timer) {
		/*
		 * libevent then makes a bufferevent of its own, on which
		 * handle_request() answers only 503.
		 */
		if (conn)
			table_remove(server->conns, conn);
		if (stream)
			bufferevent_free(stream);
		return NULL;
	}
	conn->gate = server->gate;
	conn->server = server;
	conn->stream = stream;
	http_input_start(&conn->input, bufferevent_get_input(stream));
	bufferevent_incref(stream);
	event_active(conn->timer, EV_TIMEOUT, 0);
	return stream;
}

static void handle_request(struct evhttp_request *request, void *arg)
{
	struct bufferevent *stream = evhttp_connection_get_bufferevent(
		evhttp_request_get_connection(request));
	struct server *server = arg;
	struct server_conn *conn = table_find(server->conns, &stream,
					      sizeof(stream));

	if (!conn) {
		evhttp_send_error(request, HTTP_SERVUNAVAIL, NULL);
		return;
	}
	/* What the peer sends meanwhile waits in the kernel. */
	bufferevent_disable(stream, EV_READ);
	if (!conn->gate->intercept || !conn->gate->intercept(conn, request))
		server->serve(conn, request);
}

bool server_admit(struct server_conn *conn)
{
	struct gate *gate = conn->gate;

	if (conn->admitted)
		return true;
	if (gate->admitted >= gate->limits->connections)
		return false;
	stop_waiting(conn);
	conn->admitted = true;
	gate->admitted++;
	return true;
}

void server_refuse(struct server_conn *conn, struct evhttp_request *request,
		   int status, const char *why)
{
	conn->gate->refused(conn->remote, why);
	server_hold(conn, request, NULL, NULL);
	server_answer_text(conn, status, why);
}

void server_hold(struct server_conn *conn, struct evhttp_request *request,
		 void (*closed)(void *), void *holder)
{
	event_del(conn->timer);
	conn->held = request;
	conn->closed = closed;
	conn->holder = holder;
}

void server_answer(struct server_conn *conn, int status, struct span body)
{
	struct evhttp_request *request = conn->held;
	struct event_base *base = conn->gate->base;
	int fd = bufferevent_getfd(conn->stream);

	conn->held = NULL;
	conn->closed = NULL;
	conn_arm(conn, conn->gate->limits->idle_time);
	http_input_next(&conn->input);
	http_respond(request, status, body);
	/* The socket nearly always has room, so write without asking epoll. */
	event_base_active_by_fd(base, fd, EV_WRITE);
}

void server_answer_text(struct server_conn *conn, int status, const char *text)
{
	struct error line;

	error_set(&line, "%s\n", text);
	http_add_header(conn->held, "Content-Type", "text/plain");
	http_add_header(conn->held, "Cache-Control", "no-store");
	http_add_header(conn->held, "Connection", "close");
	server_answer(conn, status, span_of(line.text));
}

struct bufferevent *server_upgrade(struct server_conn *conn,
				   void (*closed)(void *), void *holder)
{
	http_input_stop(&conn->input);
	server_hold(conn, NULL, closed, holder);
	return conn->stream;
}

void server_close(struct server_conn *conn)
{
	conn->closed = NULL;
	evhttp_connection_free(conn->evcon);
}

/* Out of descriptors, the socket stays readable: pause, or the loop spins. */
static void accept_failed(struct evconnlistener *listener, void *http UNUSED)
{
	struct timeval pause = to_timeval(ACCEPT_PAUSE);
	struct server *server;

	LIST_FOREACH(server, &servers, all) {
		if (server->listener != listener)
			continue;
		server->gate->refused("a connection", strerror(errno));
		evconnlistener_disable(listener);
		evtimer_add(server->resume, &pause);
	}
}

static void accept_again(evutil_socket_t fd UNUSED, short what UNUSED,
			 void *arg)
{
	struct server *server = arg;

	evconnlistener_enable(server->listener);
}

static int server_bind(struct server *server, struct error *err)
{
	unsigned int flags = LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC |
			     LEV_OPT_REUSEABLE;
	socklen_t len = sizeof(union ip_addr);
	char text[URL_TEXT_SIZE];
	union ip_addr addr;

	url_origin(text, &server->url);
	if (!parse_ip(server->url.host, &addr))
		return error_set(err, "cannot listen on %s: its link is gone",
				 text);
	ip_set_port(&addr, server->url.port);
	if (addr.sa.sa_family == AF_INET6)
		flags |= LEV_OPT_BIND_IPV6ONLY;
	server->listener = evconnlistener_new_bind(server->gate->base, NULL,
						   NULL, flags, STRANGERS_MAX,
						   &addr.sa, ip_socklen(&addr));
	if (!server->listener)
		return error_set(err, "cannot listen on %s: %m", text);
	if (!evhttp_bind_listener(server->http, server->listener)) {
		evconnlistener_free(server->listener);
		return error_set(err, "out of memory");
	}
	evconnlistener_set_error_cb(server->listener, accept_failed);
	if (!getsockname(evconnlistener_get_fd(server->listener), &addr.sa,
			 &len))
		server->url.port = ip_port(&addr);
	return 0;
}

struct server *server_new(struct gate *gate, const struct url *url,
			  SSL_CTX *tls, server_fn *serve, struct error *err)
{
	struct server *server = xcalloc(1, sizeof(*server));

	if (!gate->strangers)
		TAILQ_INIT(&gate->waiting);
	LIST_INSERT_HEAD(&servers, server, all);
	server->gate = gate;
	server->url = *url;
	server->serve = serve;
	server->http = evhttp_new(gate->base);
	server->resume = evtimer_new(gate->base, accept_again, server);
	/*
	 * The table has no limit of its own, since the gate limits connections.
	 */
	server->conns = table_new(UINT32_MAX, sizeof(struct server_conn));
	if (!server->http || !server->resume || !server->conns)
		die("out of memory");

	evhttp_set_bevcb(server->http, conn_accept, server);
	evhttp_set_gencb(server->http, handle_request, server);
	evhttp_set_allowed_methods(server->http, EVHTTP_REQ_GET |
							 EVHTTP_REQ_POST |
							 EVHTTP_REQ_HEAD |
							 EVHTTP_REQ_OPTIONS);
	evhttp_set_default_content_type(server->http,
					"application/octet-stream");
	evhttp_set_max_headers_size(server->http, HEADERS_MAX);
	server_update(server, tls);
	if (server_bind(server, err)) {
		server_free(server);
		return NULL;
	}
	return server;
}

void server_update(struct server *server, SSL_CTX *tls)
{
	if (tls)
		SSL_CTX_up_ref(tls);
	SSL_CTX_free(server->tls);
	server->tls = tls;
	evhttp_set_max_body_size(server->http,
				 server->gate->limits->message_size);
}

const struct url *server_url(const struct server *server)
{
	return &server->url;
}

void server_free(struct server *server)
{
	struct server_conn *conn;

	if (!server)
		return;
	evhttp_free(server->http);
	/*
	 * Connections that were accepted in this turn of the loop have no close
	 * callback yet, so they are still in the table.
	 */
	while ((conn = table_oldest(server->conns)))
		conn_forget(conn);
	table_free(server->conns);
	event_free(server->resume);
	SSL_CTX_free(server->tls);
	LIST_REMOVE(server, all);
	free(server);
}
