/* SPDX-License-Identifier: GPL-2.0 */
/* Frames over TCP and Unix sockets, delimited only by their length fields. */
#ifndef XECHO_ICN_STREAM_H
#define XECHO_ICN_STREAM_H

#include <event2/bufferevent.h>
#include "icn/link/uri.h"
#include "icn/wire/fragment.h"

/* The bytes that may wait for a peer that reads slowly. */
#define STREAM_QUEUE_MAX (256 << 10)

/*
 * Takes over @fd, and closes it on failure too. Callbacks come from the loop,
 * never from within a call. With -1 it only queues, until bufferevent_setfd().
 */
struct bufferevent *stream_new(struct event_base *base, int fd,
			       bufferevent_data_cb readable,
			       bufferevent_event_cb changed, void *ctx);
/*
 * Starts to connect @fd, and returns it; or closes it, and returns -1 with errno.
 * A stream queues what is sent until the connection is made.
 */
int stream_connect(int fd, const struct uri *uri);
/* Passes each whole frame to @fn. False if the stream holds something else. */
bool stream_read(struct bufferevent *stream, frame_fn fn, void *ctx);
/* If the queue is half full, no more frames are read until it has emptied. */
void stream_pause_if_behind(struct bufferevent *stream);
/* False if the queue is full. */
bool stream_write(struct bufferevent *stream, struct span frame);

#endif
