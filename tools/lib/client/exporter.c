// SPDX-License-Identifier: GPL-2.0
/* --metrics: the HTTP server. It only reads the figures, and sends no probe. */
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/http.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include "lib/client/private.h"
#include "lib/notify.h"
#include "lib/text.h"

/*
 * Past either limit the oldest connection or scrape is closed, so that stalled
 * readers cannot lock others out.
 */
#define CONNECTIONS_MAX 64
#define SCRAPES_MAX 8
#define HEADERS_MAX 8192
#define IDLE_MAX (30 * SEC)
#define CHUNK_SIZE 65536
#define METRICS_TYPE "text/plain; version=0.0.4; charset=utf-8"

/* Each connection serves one request. */
struct connection {
	struct exporter *exporter;
	struct bufferevent *stream;
	struct evhttp_connection *http; /* NULL until adopt() finds it */
	struct evhttp_request *request; /* while a scrape is being sent */
	struct scrape *scrape;
	TAILQ_ENTRY(connection) age;
};

struct exporter {
	struct run *run;
	struct evhttp *http;
	struct event *adopt;
	TAILQ_HEAD(, connection) connections;
	unsigned int count, scrapes;
};

static void end_scrape(struct connection *conn)
{
	scrape_free(conn->scrape);
	conn->scrape = NULL;
	conn->request = NULL;
	conn->exporter->scrapes--;
}

static void forget(struct connection *conn)
{
	TAILQ_REMOVE(&conn->exporter->connections, conn, age);
	conn->exporter->count--;
	free(conn);
}

static void on_close(struct evhttp_connection *http UNUSED, void *ctx)
{
	struct connection *conn = ctx;

	/*
	 * If the peer closes first, libevent leaves the request for us to free.
	 */
	if (conn->request && !evhttp_request_get_connection(conn->request))
		evhttp_request_free(conn->request);
	if (conn->scrape)
		end_scrape(conn);
	forget(conn);
}

/*
 * libevent 2.1 reveals a connection only when its first request arrives, so
 * idle ones would escape CONNECTIONS_MAX. But just after on_accept() it makes
 * the connection the argument of the stream's callbacks, so we take it from
 * there. Returns false if the connection has already closed.
 */
static bool adopt(struct connection *conn)
{
	void *http;

	bufferevent_getcb(conn->stream, NULL, NULL, NULL, &http);
	bufferevent_decref(conn->stream);
	conn->http = http;
	if (http)
		evhttp_connection_set_closecb(http, on_close, conn);
	return http;
}

static void adopt_all(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct connection *conn, *next;
	struct exporter *e = ctx;

	for (conn = TAILQ_FIRST(&e->connections); conn; conn = next) {
		next = TAILQ_NEXT(conn, age);
		if (!conn->http && !adopt(conn))
			forget(conn);
		else if (e->count > CONNECTIONS_MAX)
			evhttp_connection_free(conn->http);
	}
}

static struct bufferevent *on_accept(struct event_base *base, void *ctx)
{
	struct connection *conn = xcalloc(1, sizeof(*conn));
	struct exporter *e = ctx;

	conn->exporter = e;
	conn->stream = bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);
	if (!conn->stream)
		die("out of memory");
	bufferevent_incref(conn->stream);
	bufferevent_set_max_single_write(conn->stream, 4 * (size_t)CHUNK_SIZE);
	/*
	 * Reading stops at this mark, so that whatever a peer sends after its
	 * request waits in the kernel and not in our memory.
	 */
	bufferevent_setwatermark(conn->stream, EV_READ, 0,
				 2 * (size_t)HEADERS_MAX);
	TAILQ_INSERT_TAIL(&e->connections, conn, age);
	e->count++;
	event_active(e->adopt, EV_TIMEOUT, 0);
	return conn->stream;
}

static void free_chunk(const void *data UNUSED, size_t len UNUSED, void *chunk)
{
	free(chunk);
}

/*
 * Sends one chunk of a scrape. libevent calls it again once that chunk has been
 * written, so a long scrape does not hold up the probes.
 */
static void send_chunk(struct evhttp_connection *http UNUSED, void *ctx)
{
	struct connection *conn = ctx;
	struct evhttp_request *request = conn->request;
	struct evbuffer *chunk = evhttp_request_get_output_buffer(request);
	struct text text;
	bool more;

	text_open(&text);
	do
		more = scrape_write(conn->scrape, text.out);
	while (more && ftell(text.out) < CHUNK_SIZE);
	text_close(&text);
	if (evbuffer_add_reference(chunk, text.data, text.len, free_chunk,
				   text.data))
		die("out of memory");
	evhttp_send_reply_chunk_with_cb(request, chunk,
					more ? send_chunk : NULL, conn);
	if (more)
		return;
	end_scrape(conn);
	evhttp_send_reply_end(request);
}

static void set_headers(struct evhttp_request *request, const char *type)
{
	struct evkeyvalq *headers = evhttp_request_get_output_headers(request);

	evhttp_add_header(headers, "Content-Type", type);
	evhttp_add_header(headers, "Connection", "close");
}

static void drop_oldest_scrape(struct exporter *e)
{
	struct connection *conn;

	TAILQ_FOREACH(conn, &e->connections, age) {
		if (conn->scrape) {
			evhttp_connection_free(conn->http);
			return;
		}
	}
}

static void serve_metrics(struct evhttp_request *request, void *ctx)
{
	struct evhttp_connection *http = evhttp_request_get_connection(request);
	struct exporter *e = ctx;
	struct connection *conn;

	set_headers(request, METRICS_TYPE);
	if (evhttp_request_get_command(request) == EVHTTP_REQ_HEAD) {
		evhttp_send_reply(request, HTTP_OK, "OK", NULL);
		return;
	}
	if (e->scrapes == SCRAPES_MAX)
		drop_oldest_scrape(e);
	TAILQ_FOREACH(conn, &e->connections, age)
		if (conn->http == http)
			break;
	if (conn)
		conn->scrape = scrape_new(e->run);
	if (!conn || !conn->scrape) {
		evhttp_send_error(request, HTTP_SERVUNAVAIL, NULL);
		return;
	}
	e->scrapes++;
	conn->request = request;
	evhttp_send_reply_start(request, HTTP_OK, "OK");
	send_chunk(http, conn);
}

static void serve_other(struct evhttp_request *request, void *ctx UNUSED)
{
	bool is_root = !strcmp(evhttp_request_get_uri(request), "/");

	set_headers(request, "text/plain");
	if (evhttp_request_get_command(request) != EVHTTP_REQ_HEAD)
		evbuffer_add_printf(evhttp_request_get_output_buffer(request),
				    "The metrics are at /metrics.\n");
	evhttp_send_reply(request, is_root ? HTTP_OK : HTTP_NOTFOUND, NULL,
			  NULL);
}

static int listen_on(struct exporter *e, union ip_addr *addr, struct error *err)
{
	unsigned int flags = LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC |
			     LEV_OPT_REUSEABLE;
	struct evconnlistener *listener;
	socklen_t len = sizeof(*addr);
	char text[ADDR_TEXT_SIZE];

	format_ip_port(text, addr);
	listener = evconnlistener_new_bind(e->run->c.base, NULL, NULL, flags,
					   CONNECTIONS_MAX, &addr->sa,
					   ip_socklen(addr));
	if (!listener)
		return error_set(err, "cannot listen on %s: %m", text);
	if (!evhttp_bind_listener(e->http, listener))
		die("out of memory");
	/* For port 0, the kernel has chosen one. */
	getsockname(evconnlistener_get_fd(listener), &addr->sa, &len);
	return 0;
}

int exporter_start(struct run *r, struct error *err)
{
	struct timeval idle = to_timeval(IDLE_MAX);
	struct exporter *e = xcalloc(1, sizeof(*e));
	union ip_addr addr = r->c.opt.metrics;
	char text[ADDR_TEXT_SIZE];

	r->exporter = e;
	e->run = r;
	TAILQ_INIT(&e->connections);
	e->http = evhttp_new(r->c.base);
	e->adopt = evtimer_new(r->c.base, adopt_all, e);
	if (!e->http || !e->adopt ||
	    evhttp_set_cb(e->http, "/metrics", serve_metrics, e))
		die("out of memory");
	evhttp_set_gencb(e->http, serve_other, NULL);
	evhttp_set_bevcb(e->http, on_accept, e);
	evhttp_set_allowed_methods(e->http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD);
	evhttp_set_max_headers_size(e->http, HEADERS_MAX);
	evhttp_set_max_body_size(e->http, 0);
	evhttp_set_timeout_tv(e->http, &idle);
	if (listen_on(e, &addr, err))
		return -1;
	complain("serving http://%s/metrics", format_ip_port(text, &addr));
	/*
	 * The port is already open, so the run goes on even if the service
	 * manager cannot be notified.
	 */
	if (notify_ready(err))
		complain("%s", err->text);
	return 0;
}

void exporter_stop(struct run *r)
{
	struct exporter *e = r->exporter;

	if (!e)
		return;
	adopt_all(-1, 0, e);
	evhttp_free(e->http);
	event_free(e->adopt);
	free(e);
	r->exporter = NULL;
}
