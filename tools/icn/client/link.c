// SPDX-License-Identifier: GPL-2.0
/*
 * A host name may have several addresses, and UDP cannot tell which of them is
 * alive. So a request goes to all until one answers, and only that one is heard
 * from then on. If it fails or falls silent, all are asked again.
 */
#include <errno.h>
#include <event2/event.h>
#include <sys/param.h>
#include <unistd.h>
#include "icn/client/link.h"
#include "icn/link/stream.h"
#include "lib/datagram.h"
#include "lib/dial.h"

#define READ_BATCH 64
/*
 * The time for a lookup and a connection. It exceeds the five seconds that a
 * name server gets to answer.
 */
#define DIAL_TIME (6 * SEC)

/* The UDP socket to one address. */
struct way {
	struct event *event;
	union ip_addr addr;
	bool failed; /* since the last request */
};

static struct ping *ping;
static const struct link_hooks *hooks;
static struct resolver *resolver; /* only if the host is a name */

/* @chosen is the address that answered, or NULL while all are asked. */
static struct way ways[RESOLVER_ADDRESSES_MAX], *chosen;
static unsigned int way_count;

static struct bufferevent *stream; /* NULL while it is not connected */
static struct dial *dial;
static bool starting; /* probes wait for the first dial */
static bool prepared; /* -I, -Q and -m have worked on some socket */
static unsigned int dead_ends; /* dials that led to no answer */
static int64_t heard_at, dialled_at;

static bool all_failed(void)
{
	for (unsigned int i = 0; i < way_count; i++)
		if (!ways[i].failed)
			return false;
	return true;
}

static void take_datagram(struct way *way, struct span frame,
			  const struct datagram *d)
{
	if (chosen && way != chosen)
		return;
	if (d->error) {
		way->failed = true;
		if (chosen || all_failed())
			hooks->lost(ping, frame, datagram_error_text(d));
		chosen = NULL;
		return;
	}
	if (!chosen)
		uri_set_address(&ping->via, &way->addr);
	chosen = way;
	heard_at = d->received;
	hooks->arrived(ping, frame, d->received);
}

static void udp_readable(evutil_socket_t fd, short what UNUSED, void *way)
{
	/* The extra byte makes a datagram that is too long fail to decode. */
	uint8_t buf[FRAME_MAX + 1];
	struct datagram d;

	for (int i = 0;
	     i < READ_BATCH && datagram_receive(fd, buf, sizeof(buf), &d); i++)
		take_datagram(way, SPAN(buf, d.len), &d);
}

void link_poll(struct client *c UNUSED)
{
	for (struct way *way = ways; way < ways + way_count; way++)
		udp_readable(event_get_fd(way->event), EV_READ, way);
}

static void broken(const char *why)
{
	dead_ends += heard_at < dialled_at;
	bufferevent_free(stream);
	stream = NULL;
	hooks->broke(ping, why);
}

static void arrived(struct span frame, void *ctx UNUSED)
{
	hooks->arrived(ping, frame, heard_at);
}

static void stream_readable(struct bufferevent *from, void *ctx UNUSED)
{
	heard_at = clock_now();
	if (!stream_read(from, arrived, NULL))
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

static int open_stream(int fd)
{
	stream = stream_new(ping->c->base, fd, stream_readable, stream_changed,
			    NULL);
	return stream ? 0 : -ENOMEM;
}

/* Returns the negative errno, and puts it in words in @err. */
static int cannot_reach(const struct uri *uri, int error, struct error *err)
{
	char text[URI_TEXT_SIZE];

	error_set(err, "cannot reach %s: %s; %s", uri_format(text, uri),
		  strerror(error),
		  uri->transport != TRANSPORT_UNIX ?
			  "check the address and the route to it" :
		  error == EACCES ? "join the group that owns the socket" :
				    "is a forwarder listening there?");
	return -error;
}

/* A socket that is connected or connecting, or a negative errno with @err. */
static int connect_to(const struct uri *uri, struct error *err)
{
	int fd = uri_socket(uri), error;

	if (fd < 0)
		return cannot_reach(uri, errno, err);
	if (uri->transport != TRANSPORT_UNIX &&
	    client_setup_socket(ping->c, fd, uri->sa.sa_family, err)) {
		error = errno;
		close(fd);
		return -error;
	}
	/*
	 * The client core takes -EAGAIN as "send again at once", so a full Unix
	 * listener is reported as busy.
	 */
	if (stream_connect(fd, uri) < 0)
		return cannot_reach(uri, errno == EAGAIN ? EBUSY : errno, err);
	return fd;
}

/* The socket is connected, so that only the forwarder's packets arrive. */
static int add_way(const struct uri *uri, struct error *err)
{
	struct way *way = &ways[way_count];
	int fd = connect_to(uri, err);

	if (fd < 0)
		return fd;
	way->addr = uri->ip;
	way->event = event_new(ping->c->base, fd, EV_READ | EV_PERSIST,
			       udp_readable, way);
	if (datagram_setup(fd, uri->sa.sa_family) || !way->event ||
	    event_add(way->event, NULL))
		die("cannot set up a socket: %m");
	way_count++;
	return 0;
}

static void unresolved(const char *why)
{
	client_abort(ping->c, RESULT_LOCAL, "cannot resolve %s: %s",
		     ping->via.host, why);
}

static void resolved(const struct resolution *found, void *ctx UNUSED)
{
	struct uri uri = ping->via;
	struct error err;

	for (size_t i = 0; i < found->count; i++) {
		uri_set_address(&uri, &found->addr[i]);
		add_way(&uri, &err);
	}
	if (!found->count)
		unresolved(found->why);
	else if (!way_count)
		client_abort(ping->c, RESULT_LOCAL, "%s", err.text);
	else
		client_resume(ping->c);
}

static int prepare(int fd, int family, void *ctx UNUSED, struct error *err)
{
	int ret = client_setup_socket(ping->c, fd, family, err);

	prepared |= !ret;
	return ret;
}

static void dialled(const struct dial_result *result, void *ctx UNUSED)
{
	dial = NULL;
	if (result->fd >= 0) {
		uri_set_address(&ping->via, &result->addr);
		bufferevent_setfd(stream, result->fd);
	} else if (starting && !result->error) {
		unresolved(result->why);
	} else if (starting && !prepared) {
		client_abort(ping->c, RESULT_LOCAL, "%s", result->why);
	} else {
		broken(result->why);
	}
	if (starting)
		client_resume(ping->c);
	starting = false;
}

static int connect_stream(struct error *err)
{
	const struct dial_request request = {
		.host = ping->via.host,
		.port = ping->via.port,
		.family = ping->via.family,
		.timeout = MAX(ping->c->opt.timeout, DIAL_TIME),
		.first = dead_ends,
		.prepare = prepare,
		.done = dialled,
	};
	int fd = resolver ? -1 : connect_to(&ping->via, err);

	if (!resolver && fd < 0)
		return fd;
	if (open_stream(fd))
		return cannot_reach(&ping->via, ENOMEM, err);
	dialled_at = clock_now();
	if (resolver)
		dial = dial_start(ping->c->base, resolver, &request);
	return 0;
}

void link_open(struct ping *p, const struct link_hooks *with)
{
	struct uri *via = &p->via;
	struct error err;
	int ret = 0;

	ping = p;
	hooks = with;
	if (uri_take_address(via, &err))
		die("%s", err.text);
	if (!via->len) {
		resolver = resolver_new(p->c->base);
		starting = true;
		client_pause(p->c);
	}
	if (via->transport != TRANSPORT_UDP)
		ret = connect_stream(&err);
	else if (resolver)
		resolver_lookup(resolver, via->host, via->family, resolved,
				NULL);
	else
		ret = add_way(via, &err);
	if (ret)
		die("%s", err.text);
}

void link_close(void)
{
	dial_cancel(dial);
	if (stream)
		bufferevent_free(stream);
	while (way_count) {
		struct event *event = ways[--way_count].event;

		close(event_get_fd(event));
		event_free(event);
	}
	resolver_free(resolver);
}

void link_unanswered(int64_t sent)
{
	if (heard_at < sent)
		chosen = NULL;
}

static int send_by(struct way *way, const struct packet *p)
{
	uint8_t buf[FRAME_MAX];
	struct span frame = packet_encode(p, buf);
	int ret = -EMSGSIZE;

	if (frame.data)
		ret = datagram_send(event_get_fd(way->event), frame.data,
				    frame.len, &way->addr);
	way->failed = ret;
	return ret;
}

/* Each copy has its own nonce, or one forwarder would take two for a loop. */
static int send_to_all(const struct packet *p)
{
	struct packet copy = *p;
	int ret = 0;

	for (struct way *way = ways; way < ways + way_count; way++) {
		ret = send_by(way, &copy);
		copy.nonce += copy.has_nonce;
	}
	return all_failed() ? ret : 0;
}

int link_send(const struct packet *p)
{
	uint8_t buf[FRAME_MAX];
	struct span frame;
	struct error err;
	int ret;

	if (way_count) {
		ret = chosen ? send_by(chosen, p) : send_to_all(p);
		if (ret)
			chosen = NULL;
		return ret;
	}
	frame = packet_encode(p, buf);
	if (!frame.data)
		return -EMSGSIZE;
	ret = stream ? 0 : connect_stream(&err);
	return ret ?: stream_write(stream, frame) ? 0 : -ENOBUFS;
}
