// SPDX-License-Identifier: GPL-2.0
/* The half of an HTTP link that takes the peer's requests and answers them. */
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "lib/log.h"
#include "interledger/link/http_private.h"
#include "interledger/link/http_request.h"
#include "interledger/link/redirect.h"

/*
 * An asynchronous answer is retried until its Prepare expires, but for no less
 * and no more than these times.
 */
#define DELIVERY_MIN SEC
#define DELIVERY_MAX (60 * SEC)
/*
 * One attempt gets a third of the time that is left, or at least ATTEMPT_MIN.
 */
#define ATTEMPT_SHARE 3
#define ATTEMPT_MIN (500 * MSEC)
#define FIRST_RETRY (50 * MSEC)

/* A Prepare whose HTTP response waits for the answer. */
struct held {
	struct request request;
	struct server_conn *conn; /* NULL if the peer has hung up */
};

/* A Prepare whose answer goes in a request of its own. */
struct callback {
	struct request request;
	struct http_job job;
	struct http_link *http;
	int64_t expires_ms, give_up, pause;
	struct event *retry;
	uint8_t *packet;
	size_t len;
	char request_id[UUID_TEXT_SIZE];
	LIST_ENTRY(callback) siblings;
	char path[];
};

static void answer_now(struct server_conn *conn, struct evhttp_request *request,
		       int status)
{
	server_hold(conn, request, NULL, NULL);
	server_answer(conn, status, span_of(""));
}

static void held_lost(void *holder)
{
	struct held *held = holder;

	held->conn = NULL;
}

static void held_reply(struct request *request, struct span packet)
{
	struct held *held = container_of(request, struct held, request);

	if (held->conn)
		server_answer(held->conn, HTTP_OK, packet);
	free(held);
}

static void take_sync(struct link *link, struct server_conn *conn,
		      struct evhttp_request *request,
		      const struct ilp_packet *prepare)
{
	struct held *held = malloc(sizeof(*held));

	if (!held) {
		server_refuse(conn, request, HTTP_SERVUNAVAIL, "out of memory");
		return;
	}
	held->conn = conn;
	held->request.reply = held_reply;
	server_hold(conn, request, held_lost, held);
	link_deliver(link, &held->request, prepare);
}

static void callback_free(struct callback *callback)
{
	event_free(callback->retry);
	free(callback->packet);
	free(callback);
}

static void callback_finish(struct callback *callback)
{
	LIST_REMOVE(callback, siblings);
	callback->http->callbacks_owed--;
	callback_free(callback);
}

static bool is_fulfill(const struct callback *callback)
{
	return callback->packet[0] == ILP_FULFILL;
}

bool http_link_owes_fulfill(struct link *link)
{
	struct callback *callback;

	LIST_FOREACH(callback, &to_http(link)->callbacks, siblings)
		if (is_fulfill(callback))
			return true;
	return false;
}

void http_link_drop_callbacks(struct http_link *http)
{
	struct callback *callback, *next;
	char origin[URL_TEXT_SIZE];

	for (callback = LIST_FIRST(&http->callbacks); callback;
	     callback = next) {
		next = LIST_NEXT(callback, siblings);
		if (is_fulfill(callback))
			log_limited(
				"a Fulfill for %s was never delivered: the link was closed",
				url_origin(origin, &http->config->url));
		callback_finish(callback);
	}
}

static void log_undelivered(const struct callback *callback,
			    const struct http_response *response,
			    const struct failure *failure)
{
	const struct link_config *config = callback->http->config;
	char origin[URL_TEXT_SIZE];
	struct error why;

	if (!response->status)
		why = failure->why;
	else if (response->location.len)
		redirect_explain(config, response->status, response->location,
				 &why);
	else
		error_set(&why, "HTTP status %d", response->status);
	log_limited("cannot deliver an answer to %s: %s",
		    url_origin(origin, &config->url), why.text);
}

static void callback_done(struct http_job *job,
			  const struct http_response *response,
			  const struct failure *failure)
{
	struct callback *callback = container_of(job, struct callback, job);
	int status = response->status;
	struct timeval pause = to_timeval(callback->pause);

	if ((!status || status >= HTTP_INTERNAL) &&
	    clock_now() + callback->pause < callback->give_up) {
		callback->pause *= 2;
		evtimer_add(callback->retry, &pause);
		return;
	}
	/* If it was a Fulfill, the two sides' books may now differ. */
	if (status / 100 != 2)
		log_undelivered(callback, response, failure);
	callback_finish(callback);
}

static void callback_send(evutil_socket_t fd UNUSED, short what UNUSED,
			  void *arg)
{
	struct callback *callback = arg;
	int64_t now = clock_now();
	int64_t share = (callback->give_up - now) / ATTEMPT_SHARE;
	int64_t deadline = now + (share > ATTEMPT_MIN ? share : ATTEMPT_MIN);

	callback->job = (struct http_job){
		.post = {
			.path = callback->path,
			.request_id = callback->request_id,
			.packet = SPAN(callback->packet, callback->len),
		},
		.expiry = deadline,
		.deadline = deadline,
		.done = callback_done,
	};
	http_client_submit(callback->http->client, &callback->job);
}

static void callback_reply(struct request *request, struct span packet)
{
	struct callback *callback = container_of(request, struct callback,
						 request);
	int64_t left = time_left(callback->expires_ms, DELIVERY_MAX);

	if (!request->link) {
		callback_free(callback);
		return;
	}
	LIST_INSERT_HEAD(&callback->http->callbacks, callback, siblings);
	callback->packet = malloc(packet.len);
	if (!callback->packet) {
		callback_finish(callback);
		return;
	}
	memcpy(callback->packet, packet.data, packet.len);
	callback->len = packet.len;
	callback->pause = FIRST_RETRY;
	callback->give_up = clock_now() +
			    (left > DELIVERY_MIN ? left : DELIVERY_MIN);
	callback_send(-1, 0, callback);
}

/*
 * A peer chooses only the path. If it could name any host, it could make us
 * send requests, with our token, into networks that it cannot reach itself.
 */
static const char *callback_url(const struct http_link *http, const char *text,
				struct url *url)
{
	struct error err;

	if (!http->client)
		return "no url is configured for this peer, so it cannot be called back";
	if (!text)
		*url = http->config->url;
	else if (url_parse(url, text, NULL, &err) ||
		 !url_same_origin(url, &http->config->url))
		return "Callback-Url must have the scheme, host and port that are configured for this peer";
	return NULL;
}

static void take_async(struct http_link *http, struct server_conn *conn,
		       struct evhttp_request *request,
		       const struct ilp_packet *prepare)
{
	const char *request_id = http_header(request, "Request-Id");
	struct callback *callback;
	uint8_t id[UUID_LEN];
	const char *why;
	struct url url;

	why = callback_url(http, http_header(request, "Callback-Url"), &url);
	if (!request_id || !uuid_parse(request_id, id))
		why = "Request-Id must be a UUID";
	if (why) {
		server_refuse(conn, request, HTTP_BADREQUEST, why);
		return;
	}
	if (http->callbacks_owed >= HTTP_CALLBACKS_MAX) {
		server_refuse(conn, request, HTTP_TOO_MANY_REQUESTS,
			      "too many answers are waiting to be delivered");
		return;
	}
	callback = calloc(1, sizeof(*callback) + strlen(url.path) + 1);
	if (callback)
		callback->retry = evtimer_new(http->base, callback_send,
					      callback);
	if (!callback || !callback->retry) {
		free(callback);
		server_refuse(conn, request, HTTP_SERVUNAVAIL, "out of memory");
		return;
	}
	callback->request.reply = callback_reply;
	callback->http = http;
	callback->expires_ms = prepare->expires_ms;
	strcpy(callback->request_id, request_id);
	strcpy(callback->path, url.path);
	http->callbacks_owed++;
	link_deliver(&http->link, &callback->request, prepare);
	answer_now(conn, request, HTTP_ACCEPTED);
}

/* Only the first answer counts; a peer that repeats one is only retrying. */
static void take_answer(struct link *link, struct server_conn *conn,
			struct evhttp_request *request)
{
	const char *request_id = http_header(request, "Request-Id");
	struct call *call = NULL;
	uint8_t id[UUID_LEN];

	if (request_id && uuid_parse(request_id, id))
		call = link_find_call(link, id);
	if (!call || call->answered) {
		answer_now(conn, request, HTTP_BADREQUEST);
		return;
	}
	link_answer(call, http_body(request));
	answer_now(conn, request, HTTP_OK);
}

static struct link *authenticate(struct gate *gate,
				 struct evhttp_request *request)
{
	static const char scheme[] = "Bearer ";
	const char *value = http_header(request, "Authorization");
	struct token_hash hash;

	if (!value || strncasecmp(value, scheme, strlen(scheme)))
		return NULL;
	value += strlen(scheme);
	hash = token_hash(span_of(value + strspn(value, " ")));
	return gate->http_link(&hash);
}

/* A proxy may add a Request-Id of its own, so that alone proves nothing. */
static bool is_async(const struct http_link *http,
		     struct evhttp_request *request)
{
	return http_header(request, "Callback-Url") ||
	       (http->config->async && http_header(request, "Request-Id"));
}

void http_serve(struct server_conn *conn, struct evhttp_request *request)
{
	struct link *link = authenticate(conn->gate, request);
	struct ilp_packet packet;

	if (evhttp_request_get_command(request) != EVHTTP_REQ_POST) {
		http_add_header(request, "Allow", "POST");
		server_refuse(conn, request, HTTP_BADMETHOD,
			      "this port speaks ILP over HTTP, by POST");
	} else if (!link) {
		http_add_header(request, "WWW-Authenticate", "Bearer");
		server_refuse(conn, request, HTTP_UNAUTHORIZED,
			      "wrong or missing bearer token");
	} else if (!server_admit(conn)) {
		server_refuse(conn, request, HTTP_SERVUNAVAIL,
			      "too many connections");
	} else if (!ilp_packet_decode(http_body(request), &packet)) {
		server_refuse(conn, request, HTTP_BADREQUEST,
			      "the body is not an ILP packet");
	} else if (packet.type != ILP_PREPARE) {
		take_answer(link, conn, request);
	} else if (is_async(to_http(link), request)) {
		take_async(to_http(link), conn, request, &packet);
	} else {
		take_sync(link, conn, request, &packet);
	}
}
