// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/event.h>
#include <unistd.h>
#include "icn/client/link.h"
#include "icn/link/stream.h"
#include "lib/datagram.h"

#define READ_BATCH 64

static struct ping *ping;
static const struct link_hooks *hooks;
static struct event *udp;
static struct bufferevent *stream; /* NULL while it is not connected */

void link_poll(struct client *c UNUSED)
{
	/* One byte more, so that a datagram that is too long looks it. */
	uint8_t buf[FRAME_MAX + 1];
	struct datagram d;

	for (int i = 0; udp && i < READ_BATCH; i++) {
		if (!datagram_receive(event_get_fd(udp), buf, sizeof(buf), &d))
			return;
		if (d.error)
			hooks->lost(ping, SPAN(buf, d.len),
				    datagram_error_text(&d));
		else
			hooks->arrived(ping, SPAN(buf, d.len), d.received);
	}
}

static void udp_readable(evutil_socket_t fd UNUSED, short what UNUSED,
			 void *ctx UNUSED)
{
	link_poll(ping->c);
}

static void broken(const char *why)
{
	bufferevent_free(stream);
	stream = NULL;
	hooks->broke(ping, why);
}

static void arrived(struct span frame, void *when)
{
	hooks->arrived(ping, frame, *(int64_t *)when);
}

static void stream_readable(struct bufferevent *from, void *ctx UNUSED)
{
	int64_t now = clock_now();

	if (!stream_read(from, arrived, &now))
		broken("it sent something that is not a packet");
}

static void stream_changed(struct bufferevent *from UNUSED, short what,
			   void *ctx UNUSED)
{
	if (what & BEV_EVENT_ERROR)
		broken(strerror(errno));
	else if (what & BEV_EVENT_EOF)
		broken("it closed the connection");
}

/* -1 with errno, and with words in @err. */
static int new_socket(struct error *err)
{
	const struct uri *via = &ping->via;
	int fd = uri_socket(via);

	if (fd < 0)
		return error_set(err, "cannot open a socket: %m");
	if (via->transport == TRANSPORT_UNIX ||
	    !client_setup_socket(ping->c, fd, via->sa.sa_family, err))
		return fd;
	close(fd);
	return -1;
}

static int connect_stream(int fd)
{
	/* To the core, -EAGAIN would mean that it is to try again at once. */
	if (stream_connect(fd, &ping->via) < 0)
		return errno == EAGAIN ? -EBUSY : -errno;
	stream = stream_new(ping->c->base, fd, stream_readable, stream_changed,
			    NULL);
	return stream ? 0 : -ENOMEM;
}

static int open_udp(int fd)
{
	const struct uri *via = &ping->via;

	/* Connected, so that the kernel passes on only what the forwarder sent. */
	if (datagram_setup(fd, via->sa.sa_family) ||
	    connect(fd, &via->sa, via->len)) {
		close(fd);
		return -errno;
	}
	udp = event_new(ping->c->base, fd, EV_READ | EV_PERSIST, udp_readable,
			NULL);
	return udp && !event_add(udp, NULL) ? 0 : -ENOMEM;
}

void link_open(struct ping *p, const struct link_hooks *with)
{
	char text[URI_TEXT_SIZE];
	struct error err;
	int fd, ret;

	ping = p;
	hooks = with;
	if (uri_resolve(&ping->via, ping->c->opt.family, &err))
		die("%s", err.text);
	fd = new_socket(&err);
	if (fd < 0)
		die("%s", err.text);
	ret = ping->via.transport == TRANSPORT_UDP ? open_udp(fd) :
						     connect_stream(fd);
	if (ret)
		die("cannot reach %s: %s; %s", uri_format(text, &ping->via),
		    strerror(-ret),
		    ping->via.transport != TRANSPORT_UNIX ?
			    "check the address and the route to it" :
		    ret == -EACCES ? "join the group that owns the socket" :
				     "is a forwarder listening there?");
}

void link_close(void)
{
	if (stream)
		bufferevent_free(stream);
	if (udp) {
		close(event_get_fd(udp));
		event_free(udp);
	}
}

int link_send(const struct packet *p)
{
	uint8_t buf[FRAME_MAX];
	struct span frame = packet_encode(p, buf);
	struct error err;
	int ret;

	if (!frame.data)
		return -EMSGSIZE;
	if (udp)
		return datagram_send(event_get_fd(udp), frame.data, frame.len,
				     &ping->via.ip);
	if (!stream) {
		ret = connect_stream(new_socket(&err));
		if (ret)
			return ret;
	}
	return stream_write(stream, frame) ? 0 : -ENOBUFS;
}
