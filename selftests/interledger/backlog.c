// SPDX-License-Identifier: GPL-2.0
/* What waits for a peer that does not read must cost little more than its size. */
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>

#include "interledger/link/stream.h"
#include "lib/ktap.h"
#include "lib/util.h"

TEST(small_writes_share_their_blocks)
{
	struct event_base *base = loop_new();
	/* It has no socket, so nothing leaves it. */
	struct bufferevent *stream = stream_new_server(base, NULL);
	struct evbuffer *output = bufferevent_get_output(stream);
	struct evbuffer *batch = evbuffer_new();
	const uint16_t count = 10000;
	const uint16_t *queued;

	for (uint16_t i = 0; i < count; i++) {
		evbuffer_add(batch, &i, sizeof(i));
		CHECK(stream_send(stream, batch));
		CHECK_EQ(evbuffer_get_length(batch), 0);
	}
	CHECK_EQ(evbuffer_get_length(output), count * sizeof(*queued));
	CHECK(evbuffer_peek(output, -1, NULL, NULL, 0) < count / 100);
	queued = (const void *)evbuffer_pullup(output, -1);
	for (uint16_t i = 0; i < count; i++)
		CHECK_EQ(queued[i], i);
	evbuffer_free(batch);
	bufferevent_free(stream);
	event_base_free(base);
}
