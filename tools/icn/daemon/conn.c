// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include "icn/daemon/config.h"
#include "icn/daemon/conn.h"
#include "icn/daemon/counters.h"
#include "icn/daemon/owner.h"
#include "icn/link/stream.h"
#include "lib/dial.h"
#include "lib/log.h"
#include "lib/sockopt.h"

#define REDIAL_TIME (100 * MSEC)

/* Connections are limited, so a silent one that no route needs is closed. */
static const struct timeval idle_time = { .tv_sec = 600 };
/* The time allowed to connect, and for a peer to read any queued bytes. */
static const struct timeval write_time = { .tv_sec = 10 };

enum conn_kind {
	CONN_APP, /* a local application */
	CONN_READER, /* icnfwd --status */
	CONN_STRANGER, /* any other connection that we accepted */
	CONN_PEER, /* a next hop, which we dial */
	CONN_KINDS,
};

struct conn {
	struct face face;
	enum conn_kind kind;
	/* The other end. For a host name, the address is set on connecting. */
	struct uri uri;
	bool loopback_listener; /* its listener has a loopback address */
	struct bufferevent *stream; /* NULL while a peer is not connected */
	struct dial *dial;
	int64_t dialled_at;
	unsigned int dead_ends; /* dials that led to no packet */
	LIST_ENTRY(conn) all;
};

static LIST_HEAD(, conn) conns;
static size_t counts[CONN_KINDS];

static void conn_close(struct face *face)
{
	struct conn *conn = (struct conn *)face;

	face_unregister(face);
	dial_cancel(conn->dial);
	if (conn->stream)
		bufferevent_free(conn->stream);
	LIST_REMOVE(conn, all);
	counts[conn->kind]--;
	free(conn);
}

/* A next hop's face outlives its connection. */
static void hang_up(struct conn *conn, const char *why)
{
	conn->dead_ends += !conn->face.responsive;
	face_fail(&conn->face, &conn->uri, why);
	if (conn->stream)
		bufferevent_free(conn->stream);
	conn->stream = NULL;
}

static void broken(struct conn *conn, const char *why)
{
	if (conn->kind == CONN_PEER) {
		hang_up(conn, why);
		return;
	}
	log_debug("face %u closed: %s", conn->face.id, why);
	conn_close(&conn->face);
}

/*
 * One read holds dozens of Interests, and the cache can answer them with more
 * Data than the queue takes. So reading stops until the asker has caught up. It
 * never stops for a next hop, or two forwarders could wait for each other.
 */
static void deliver(struct span frame, void *ctx)
{
	struct conn *conn = ctx;
	uint64_t answers = conn->face.out.packets[PACKET_DATA];

	face_received(&conn->face, frame);
	if (conn->kind != CONN_PEER &&
	    conn->face.out.packets[PACKET_DATA] != answers)
		stream_pause_if_behind(conn->stream);
}

static void readable(struct bufferevent *stream, void *conn)
{
	if (stream_read(stream, deliver, conn))
		return;
	counters.malformed++;
	broken(conn, "it sent something that is not a packet, or is too large");
}

static void changed(struct bufferevent *stream UNUSED, short what, void *conn)
{
	if (what & BEV_EVENT_ERROR)
		broken(conn, strerror(errno));
	else if (what & BEV_EVENT_TIMEOUT)
		broken(conn, "timed out");
	else if (what & BEV_EVENT_EOF)
		broken(conn, "it closed the connection");
}

static void set_timeouts(struct conn *conn)
{
	bool may_idle = conn->kind != CONN_STRANGER &&
			conn->kind != CONN_READER;

	bufferevent_set_timeouts(conn->stream, may_idle ? NULL : &idle_time,
				 &write_time);
}

static void dialled(const struct dial_result *result, void *ctx)
{
	struct conn *conn = ctx;

	conn->dial = NULL;
	if (result->fd < 0) {
		hang_up(conn, result->why);
		return;
	}
	uri_set_address(&conn->uri, &result->addr);
	sockopt_int(result->fd, SOL_SOCKET, SO_KEEPALIVE, 1);
	bufferevent_setfd(conn->stream, result->fd);
	set_timeouts(conn);
}

/* Starts to connect. What is sent meanwhile waits in the stream. */
static bool redial(struct conn *conn)
{
	const struct dial_request request = {
		.host = conn->uri.host,
		.port = conn->uri.port,
		.family = conn->uri.family,
		.timeout = write_time.tv_sec * SEC,
		.first = conn->dead_ends,
		.done = dialled,
		.ctx = conn,
	};
	int64_t now = clock_now();

	if (conn->dialled_at && now < conn->dialled_at + REDIAL_TIME)
		return false;
	conn->dialled_at = now;
	conn->stream = stream_new(face_base, -1, readable, changed, conn);
	if (conn->stream)
		conn->dial = dial_start(face_base, faces_resolver(), &request);
	return conn->stream;
}

static enum reason conn_send(struct face *face, struct span frame)
{
	struct conn *conn = (struct conn *)face;

	if (!conn->stream && !redial(conn))
		return REASON_PATH_ERROR;
	return stream_write(conn->stream, frame) ? REASON_NONE :
						   REASON_CONGESTION;
}

static struct uri local_end(const struct conn *conn)
{
	return uri_of_socket(conn->uri.transport,
			     conn->stream ? bufferevent_getfd(conn->stream) :
					    -1);
}

static void conn_describe(const struct face *face, struct face_ends *ends)
{
	const struct conn *conn = (const struct conn *)face;

	ends->local = local_end(conn);
	/* An application's end of a Unix socket has no name. */
	ends->remote = conn->uri.transport == TRANSPORT_UNIX ? ends->local :
							       conn->uri;
}

/*
 * Why @conn may not be an application, or NULL. Any local user can connect to
 * loopback, and a proxy or a container's port forwarding makes a remote peer
 * look local. So by default a loopback address is not enough.
 */
static const char *why_no_app(const struct conn *conn)
{
	struct uri local = local_end(conn);

	if (config->tcp_apps == TCP_APPS_OFF)
		return "icnfwd has \"tcp-apps off\"; use its Unix socket";
	if (!ip_is_loopback(&conn->uri.ip))
		return "commands are taken only from this host, over icnfwd's Unix socket or TCP on loopback";
	if (config->tcp_apps == TCP_APPS_OWN_USER &&
	    (!conn->loopback_listener ||
	     !tcp_peer_is_owner(&local.ip, &conn->uri.ip)))
		return "over TCP, commands are taken only from root and icnfwd's own user, at a listener on a loopback address; use its Unix socket, or give it the line \"tcp-apps any-user\"";
	return NULL;
}

/*
 * Forwarders on one host connect over loopback too, and must stay bound by scopes
 * and hop limits. So a connection becomes an application only when it asks to.
 */
static void conn_adopt(struct face *face)
{
	struct conn *conn = (struct conn *)face;

	if (conn->kind != CONN_STRANGER)
		return;
	face->refusal = counts[CONN_APP] < APPS_MAX ?
				why_no_app(conn) :
				"there are too many applications";
	if (face->refusal)
		return;
	counts[CONN_STRANGER]--;
	counts[CONN_APP]++;
	conn->kind = CONN_APP;
	set_timeouts(conn);
	face_make_local(face);
}

static struct conn *conn_new(enum conn_kind kind)
{
	static const struct face_ops ops = {
		.send = conn_send,
		.close = conn_close,
		.describe = conn_describe,
		.adopt = conn_adopt,
	};
	struct conn *conn = calloc(1, sizeof(*conn));

	if (!conn)
		return NULL;
	conn->kind = kind;
	conn->uri.transport = TRANSPORT_UNIX;
	conn->face.reader = kind == CONN_READER;
	counts[kind]++;
	LIST_INSERT_HEAD(&conns, conn, all);
	face_register(&conn->face, &ops,
		      kind == CONN_APP || kind == CONN_READER);
	return conn;
}

static struct conn *admit(const union ip_addr *remote)
{
	char text[ADDR_TEXT_SIZE];

	if (!remote && counts[CONN_APP] >= APPS_MAX)
		log_limited("refused an application: there are %d", APPS_MAX);
	else if (!remote)
		return conn_new(CONN_APP);
	else if (!config_allows(config, remote))
		log_debug("refused tcp://%s: not allowed",
			  format_ip_port(text, remote));
	else if (counts[CONN_STRANGER] >= config->limits[LIMIT_CONNECTIONS])
		log_limited(
			"refused tcp://%s: \"limit connections\" is reached",
			format_ip_port(text, remote));
	else
		return conn_new(CONN_STRANGER);
	counters.refused++;
	return NULL;
}

static void attach(struct conn *conn, int fd)
{
	if (!conn) {
		close(fd);
		return;
	}
	conn->stream = stream_new(face_base, fd, readable, changed, conn);
	if (conn->stream)
		set_timeouts(conn);
	else
		conn_close(&conn->face);
}

void conn_accept(int fd, const struct uri *listener,
		 const union ip_addr *remote)
{
	struct conn *conn = admit(remote);

	if (conn && remote) {
		conn->uri = uri_of_address(TRANSPORT_TCP, remote);
		conn->loopback_listener = ip_is_loopback(&listener->ip);
	}
	attach(conn, fd);
}

void conn_accept_reader(int fd)
{
	bool allowed = counts[CONN_READER] < READERS_MAX &&
		       unix_peer_is_owner(fd);

	attach(allowed ? conn_new(CONN_READER) : NULL, fd);
}

struct face *conn_dial(const struct uri *uri)
{
	struct conn *conn = conn_new(CONN_PEER);

	if (!conn)
		return NULL;
	conn->uri = *uri;
	return &conn->face;
}

void conn_reconfigure(void)
{
	struct conn *conn, *next;

	for (conn = LIST_FIRST(&conns); conn; conn = next) {
		next = LIST_NEXT(conn, all);
		if (conn->kind == CONN_PEER ||
		    conn->uri.transport != TRANSPORT_TCP)
			continue;
		if (!config_allows(config, &conn->uri.ip) ||
		    (conn->kind == CONN_APP && why_no_app(conn)))
			conn_close(&conn->face);
	}
}
