// SPDX-License-Identifier: GPL-2.0
#include <event2/buffer.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <wslay/wslay.h>

#include "interledger/link/stream.h"
#include "interledger/link/websocket.h"

/* Closing on unread input resets the connection, and our last words are lost. */
#define LINGER_TIME SEC

struct websocket {
	struct bufferevent *stream;
	wslay_event_context_ptr frames;
	const struct websocket_handler *handler;
	void *owner;
	/* The frames of this turn of the loop, which leave in one write. */
	struct evbuffer *batch;
	struct event *sender;
	struct event *timer; /* the idle time, or the linger time */
	struct timeval idle_time;
	bool pinged; /* and nothing has arrived since */
	unsigned int fragments; /* of the message that is arriving */
	unsigned int stranger_pings;
	bool trusted, closing;
	struct error why;
};

static void begin_closing(struct websocket *ws, const char *why)
{
	struct timeval linger = to_timeval(LINGER_TIME);

	if (ws->closing)
		return;
	ws->closing = true;
	error_set(&ws->why, "%s", why);
	event_del(ws->timer);
	evtimer_add(ws->timer, &linger);
}

static void drop(struct websocket *ws, const char *why)
{
	begin_closing(ws, why);
	bufferevent_disable(ws->stream, EV_READ | EV_WRITE);
	event_active(ws->timer, EV_TIMEOUT, 0);
}

static size_t backlog(const struct websocket *ws)
{
	return evbuffer_get_length(ws->batch) +
	       evbuffer_get_length(bufferevent_get_output(ws->stream));
}

static void flush(struct websocket *ws)
{
	if (wslay_event_send(ws->frames))
		drop(ws, "out of memory");
	else if (backlog(ws) > WEBSOCKET_BACKLOG_MAX)
		drop(ws, "the peer has stopped reading");
	else if (evbuffer_get_length(ws->batch))
		event_active(ws->sender, EV_TIMEOUT, 0);
}

static ssize_t frames_read(wslay_event_context_ptr frames, uint8_t *buf,
			   size_t len, int flags UNUSED, void *arg)
{
	struct websocket *ws = arg;

	len = bufferevent_read(ws->stream, buf, len);
	if (len)
		return len;
	wslay_event_set_error(frames, WSLAY_ERR_WOULDBLOCK);
	return -1;
}

static ssize_t frames_write(wslay_event_context_ptr frames, const uint8_t *data,
			    size_t len, int flags UNUSED, void *arg)
{
	struct websocket *ws = arg;

	if (!evbuffer_add(ws->batch, data, len))
		return len;
	wslay_event_set_error(frames, WSLAY_ERR_CALLBACK_FAILURE);
	return -1;
}

/*
 * Masks come from a pool of random bytes, since a system call for each frame
 * would double its cost.
 */
static int frames_mask(wslay_event_context_ptr frames UNUSED, uint8_t *mask,
		       size_t len, void *arg UNUSED)
{
	static uint8_t pool[256];
	static size_t left;

	if (left < len) {
		random_bytes(pool, sizeof(pool));
		left = sizeof(pool);
	}
	left -= len;
	memcpy(mask, pool + left, len);
	return 0;
}

static void refuse(struct websocket *ws, uint16_t code)
{
	wslay_event_queue_close(ws->frames, code, NULL, 0);
	wslay_event_shutdown_read(ws->frames);
}

static void
frames_begin(wslay_event_context_ptr frames UNUSED,
	     const struct wslay_event_on_frame_recv_start_arg *frame, void *arg)
{
	struct websocket *ws = arg;

	if (frame->opcode == WSLAY_PING && !ws->trusted &&
	    ++ws->stranger_pings > WEBSOCKET_STRANGER_PINGS)
		refuse(ws, WSLAY_CODE_POLICY_VIOLATION);
	if (wslay_is_ctrl_frame(frame->opcode))
		return;
	if (frame->fin)
		ws->fragments = 0;
	else if (++ws->fragments == WEBSOCKET_FRAMES_MAX)
		refuse(ws, WSLAY_CODE_MESSAGE_TOO_BIG);
}

static void frames_message(wslay_event_context_ptr frames UNUSED,
			   const struct wslay_event_on_msg_recv_arg *message,
			   void *arg)
{
	struct websocket *ws = arg;

	if (message->opcode == WSLAY_BINARY_FRAME && message->msg_length &&
	    !ws->closing)
		ws->handler->message(ws->owner,
				     (struct span){ message->msg,
						    message->msg_length });
}

static void stream_drained(struct bufferevent *stream UNUSED, void *arg)
{
	struct websocket *ws = arg;

	if (wslay_event_get_close_received(ws->frames) && !backlog(ws))
		drop(ws, "the peer closed the connection");
}

static void send_batch(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	struct websocket *ws = arg;

	if (stream_send(ws->stream, ws->batch))
		stream_drained(ws->stream, ws);
	else
		drop(ws, "out of memory");
}

static const char *close_reason(struct websocket *ws)
{
	if (wslay_event_get_status_code_received(ws->frames) ==
	    WSLAY_CODE_MESSAGE_TOO_BIG)
		return "the peer found a message too long";
	if (wslay_event_get_close_received(ws->frames))
		return "the peer closed the connection";
	if (wslay_event_get_status_code_sent(ws->frames) ==
	    WSLAY_CODE_MESSAGE_TOO_BIG)
		return "the peer sent a message that is too long";
	if (ws->stranger_pings > WEBSOCKET_STRANGER_PINGS)
		return "too many WebSocket pings before the login";
	return "the peer broke the WebSocket protocol";
}

static void stream_readable(struct bufferevent *stream, void *arg)
{
	struct evbuffer *input = bufferevent_get_input(stream);
	struct websocket *ws = arg;
	int ret;

	ws->pinged = false;
	ret = wslay_event_recv(ws->frames);
	flush(ws);
	if (ret || !wslay_event_want_read(ws->frames)) {
		begin_closing(ws, close_reason(ws));
		evbuffer_drain(input, evbuffer_get_length(input));
		stream_drained(stream, ws);
	}
}

static void stream_failed(struct bufferevent *stream, short events, void *ws)
{
	struct failure failure;

	stream_explain(stream, events, &failure);
	drop(ws, failure.why.text);
}

static void tick(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	static const struct wslay_event_msg ping = { .opcode = WSLAY_PING };
	struct websocket *ws = arg;

	if (ws->closing) {
		ws->handler->closed(ws->owner, ws->why.text);
	} else if (ws->pinged) {
		drop(ws, "the peer has stopped answering");
	} else {
		ws->pinged = true;
		evtimer_add(ws->timer, &ws->idle_time);
		wslay_event_queue_msg(ws->frames, &ping);
		flush(ws);
	}
}

static void release(struct websocket *ws)
{
	wslay_event_context_free(ws->frames);
	if (ws->batch)
		evbuffer_free(ws->batch);
	if (ws->sender)
		event_free(ws->sender);
	if (ws->timer)
		event_free(ws->timer);
	free(ws);
}

struct websocket *websocket_new(struct bufferevent *stream, bool client,
				int64_t idle_time,
				const struct websocket_handler *handler,
				void *owner)
{
	static const struct wslay_event_callbacks callbacks = {
		.recv_callback = frames_read,
		.send_callback = frames_write,
		.genmask_callback = frames_mask,
		.on_frame_recv_start_callback = frames_begin,
		.on_msg_recv_callback = frames_message,
	};
	struct websocket *ws = calloc(1, sizeof(*ws));
	int ret;

	if (!ws)
		return NULL;
	ws->stream = stream;
	ws->timer = evtimer_new(bufferevent_get_base(stream), tick, ws);
	ws->sender = evtimer_new(bufferevent_get_base(stream), send_batch, ws);
	ws->batch = evbuffer_new();
	if (client)
		ret = wslay_event_context_client_init(&ws->frames, &callbacks,
						      ws);
	else
		ret = wslay_event_context_server_init(&ws->frames, &callbacks,
						      ws);
	if (ret || !ws->timer || !ws->sender || !ws->batch) {
		release(ws);
		return NULL;
	}
	ws->handler = handler;
	ws->owner = owner;
	ws->idle_time = to_timeval(idle_time);
	evtimer_add(ws->timer, &ws->idle_time);

	bufferevent_setcb(stream, stream_readable, stream_drained,
			  stream_failed, ws);
	bufferevent_set_timeouts(stream, NULL, NULL);
	bufferevent_enable(stream, EV_READ | EV_WRITE);
	/* Frames may have arrived along with the handshake. */
	bufferevent_trigger(stream, EV_READ, BEV_TRIG_DEFER_CALLBACKS);
	return ws;
}

void websocket_free(struct websocket *ws)
{
	if (!ws)
		return;
	bufferevent_setcb(ws->stream, NULL, NULL, NULL, NULL);
	release(ws);
}

void websocket_set_limit(struct websocket *ws, size_t limit)
{
	wslay_event_config_set_max_recv_msg_length(ws->frames, limit);
}

void websocket_trust(struct websocket *ws)
{
	ws->trusted = true;
}

bool websocket_send(struct websocket *ws, struct span message)
{
	struct wslay_event_msg frame = { WSLAY_BINARY_FRAME, message.data,
					 message.len };

	if (ws->closing || wslay_event_queue_msg(ws->frames, &frame))
		return false;
	flush(ws);
	return true;
}

void websocket_close(struct websocket *ws, const char *why)
{
	begin_closing(ws, why);
	wslay_event_queue_close(ws->frames, WSLAY_CODE_NORMAL_CLOSURE, NULL, 0);
	flush(ws);
}
