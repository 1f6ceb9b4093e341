// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/buffer.h>
#include <event2/event.h>
#include <unistd.h>
#include "icn/link/stream.h"

/* The queue is empty. Frames that were read before a pause are still waiting. */
static void drained(struct bufferevent *stream, void *ctx UNUSED)
{
	if (bufferevent_get_enabled(stream) & EV_READ)
		return;
	bufferevent_enable(stream, EV_READ);
	bufferevent_trigger(stream, EV_READ, 0);
}

struct bufferevent *stream_new(struct event_base *base, int fd,
			       bufferevent_data_cb readable,
			       bufferevent_event_cb changed, void *ctx)
{
	struct bufferevent *stream;

	stream = bufferevent_socket_new(base, fd, BEV_OPT_CLOSE_ON_FREE);
	if (!stream) {
		if (fd >= 0)
			close(fd);
		return NULL;
	}
	bufferevent_setcb(stream, readable, drained, changed, ctx);
	bufferevent_setwatermark(stream, EV_READ, 0, 2 * FRAME_MAX);
	bufferevent_set_max_single_write(stream, STREAM_QUEUE_MAX);
	bufferevent_enable(stream, EV_READ);
	return stream;
}

int stream_connect(int fd, const struct uri *uri)
{
	int error;

	if (fd < 0 || !connect(fd, &uri->sa, uri->len) || errno == EINPROGRESS)
		return fd;
	error = errno;
	close(fd);
	errno = error;
	return -1;
}

bool stream_read(struct bufferevent *stream, frame_fn fn, void *ctx)
{
	struct evbuffer *input = bufferevent_get_input(stream);

	while (bufferevent_get_enabled(stream) & EV_READ) {
		uint8_t head[FRAME_HEADER_MAX];
		ssize_t len = evbuffer_copyout(input, head, sizeof(head));
		const uint8_t *frame;

		if (len > 0)
			len = frame_length(SPAN(head, len));
		if (len <= 0 || (size_t)len > evbuffer_get_length(input))
			return len >= 0;
		frame = evbuffer_pullup(input, len);
		if (!frame)
			return false;
		fn(SPAN(frame, len), ctx);
		evbuffer_drain(input, len);
	}
	return true;
}

void stream_pause_if_behind(struct bufferevent *stream)
{
	struct evbuffer *output = bufferevent_get_output(stream);

	if (evbuffer_get_length(output) > STREAM_QUEUE_MAX / 2)
		bufferevent_disable(stream, EV_READ);
}

bool stream_write(struct bufferevent *stream, struct span frame)
{
	struct evbuffer *output = bufferevent_get_output(stream);

	return evbuffer_get_length(output) + frame.len <= STREAM_QUEUE_MAX &&
	       !evbuffer_add(output, frame.data, frame.len);
}
