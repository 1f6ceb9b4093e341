// SPDX-License-Identifier: GPL-2.0
#include <event2/buffer.h>
#include <event2/event.h>
#include <stdlib.h>
#include <unistd.h>

#include "interledger/link/handshake.h"
#include "interledger/link/redirect.h"
#include "interledger/link/stream.h"
#include "interledger/link/tunnel.h"
#include "interledger/link/upgrade.h"

struct handshake {
	struct dialer *dialer;
	handshake_fn *done;
	void *ctx;
	struct dialing *dialing;
	int fd; /* -1 unless it is connected and has no stream yet */
	struct tunnel tunnel;
	struct bufferevent *stream;
	struct event *timer;
	const char *awaited; /* what the timer runs for */
	size_t interim_size;
	char key[UPGRADE_KEY_SIZE];
};

static void finish(struct handshake *handshake, const struct failure *failure)
{
	event_del(handshake->timer);
	tunnel_cancel(&handshake->tunnel);
	if (handshake->stream) {
		bufferevent_setcb(handshake->stream, NULL, NULL, NULL, NULL);
		if (failure)
			bufferevent_disable(handshake->stream,
					    EV_READ | EV_WRITE);
	}
	handshake->done(handshake->ctx, failure ? NULL : handshake->stream,
			failure);
}

static void fail(struct handshake *handshake, const char *why)
{
	struct failure failure = {};

	error_set(&failure.why, "%s", why);
	finish(handshake, &failure);
}

static void refused(struct handshake *handshake, const struct http_head *head)
{
	struct span location = http_head_find(head, "Location");
	struct failure failure = { .code = "T01",
				   .server_error = head->status / 100 == 5 };

	if (head->status / 100 == 3 && location.len)
		redirect_explain(handshake->dialer->config, head->status,
				 location, &failure.why);
	else
		error_set(&failure.why,
			  "no WebSocket handshake (HTTP status %d); %s",
			  head->status,
			  failure.server_error ?
				  "the peer is failing or overloaded" :
				  "check that the port speaks BTP");
	finish(handshake, &failure);
}

/* Returns true if it was an interim response, so that another follows. */
static bool read_response(struct handshake *handshake, struct evbuffer *input)
{
	size_t len = evbuffer_get_length(input);
	struct span bytes = SPAN(evbuffer_pullup(input, -1),
				 len < HEADERS_MAX ? len : HEADERS_MAX);
	struct http_head head;
	enum http_head_result result = http_head_decode(bytes, &head);

	if (result == HTTP_HEAD_MALFORMED) {
		fail(handshake, "the response is not HTTP");
	} else if (handshake->interim_size > ALL_HEADERS_MAX ||
		   (result == HTTP_HEAD_PARTIAL && len >= HEADERS_MAX)) {
		fail(handshake, "the HTTP response is too long");
	} else if (result == HTTP_HEAD_PARTIAL) {
		return false;
	} else if (head.status / 100 == 1 && head.status != HTTP_SWITCHING) {
		handshake->interim_size += head.len;
		return !evbuffer_drain(input, head.len);
	} else if (upgrade_granted(&head, handshake->key)) {
		evbuffer_drain(input, head.len);
		finish(handshake, NULL);
	} else {
		refused(handshake, &head);
	}
	return false;
}

static void on_readable(struct bufferevent *stream, void *handshake)
{
	while (read_response(handshake, bufferevent_get_input(stream)))
		;
}

static void on_event(struct bufferevent *stream, short events, void *arg)
{
	struct handshake *handshake = arg;
	struct failure failure = {};

	if (events == BEV_EVENT_CONNECTED) {
		handshake->awaited = "HTTP response";
		return;
	}
	stream_explain(stream, events, &failure);
	if (!handshake->dialer->config->url.tls)
		error_set(
			&failure.why,
			"the connection closed with no HTTP response; check whether the port needs TLS");
	finish(handshake, &failure);
}

static void on_timeout(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	struct handshake *handshake = arg;
	struct error why;

	error_set(&why, "no %s in time", handshake->awaited);
	fail(handshake, why.text);
}

static void await(struct handshake *handshake, const char *what)
{
	struct timeval timeout =
		to_timeval(handshake->dialer->limits->setup_time);

	handshake->awaited = what;
	evtimer_add(handshake->timer, &timeout);
}

static void ask(struct handshake *handshake)
{
	const struct link_config *config = handshake->dialer->config;
	struct bufferevent *stream =
		stream_new_client(handshake->dialer->base, handshake->fd,
				  config->tls, config->url.host);

	handshake->stream = stream;
	if (stream)
		handshake->fd = -1;
	if (!stream || !upgrade_ask(stream, &config->url, handshake->key)) {
		fail(handshake, "out of memory");
		return;
	}
	await(handshake, config->url.tls ? "TLS handshake" : "HTTP response");
	bufferevent_setcb(stream, on_readable, NULL, on_event, handshake);
	bufferevent_enable(stream, EV_READ | EV_WRITE);
}

static void on_tunnel(struct tunnel *tunnel, const struct failure *failure)
{
	struct handshake *handshake = container_of(tunnel, struct handshake,
						   tunnel);

	if (failure)
		finish(handshake, failure);
	else
		ask(handshake);
}

static void on_dialed(void *arg, int fd, const union ip_addr *addr UNUSED,
		      const struct failure *failure)
{
	struct handshake *handshake = arg;
	const struct dialer *dialer = handshake->dialer;

	handshake->dialing = NULL;
	handshake->fd = fd;
	if (failure) {
		finish(handshake, failure);
	} else if (proxy_is_set(&dialer->config->proxy)) {
		await(handshake, "answer from the proxy");
		tunnel_open(&handshake->tunnel, dialer->base, fd,
			    dialer->config);
	} else {
		ask(handshake);
	}
}

struct handshake *handshake_start(struct dialer *dialer, handshake_fn *done,
				  void *ctx)
{
	struct handshake *handshake = calloc(1, sizeof(*handshake));

	if (!handshake)
		return NULL;
	handshake->dialer = dialer;
	handshake->done = done;
	handshake->ctx = ctx;
	handshake->fd = -1;
	handshake->tunnel.done = on_tunnel;
	handshake->timer = evtimer_new(dialer->base, on_timeout, handshake);
	handshake->dialing = dialer_connect(dialer, on_dialed, handshake);
	if (handshake->timer && handshake->dialing)
		return handshake;
	handshake_free(handshake);
	return NULL;
}

void handshake_free(struct handshake *handshake)
{
	if (!handshake)
		return;
	dialing_cancel(handshake->dialing);
	tunnel_cancel(&handshake->tunnel);
	if (handshake->fd >= 0)
		close(handshake->fd);
	if (handshake->stream)
		bufferevent_free(handshake->stream);
	if (handshake->timer)
		event_free(handshake->timer);
	free(handshake);
}
