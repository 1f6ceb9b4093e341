// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include "icn/daemon/config.h"
#include "icn/daemon/conn.h"
#include "icn/daemon/counters.h"
#include "icn/link/stream.h"
#include "lib/log.h"
#include "lib/sockopt.h"

#define REDIAL_TIME (100 * MSEC)

/* A stranger that says nothing gives up its place. */
static const struct timeval idle_time = { .tv_sec = 600 };
/* To connect, and for a peer to read any of what is queued. */
static const struct timeval write_time = { .tv_sec = 10 };

enum conn_kind {
	CONN_APP,
	CONN_STRANGER,
	CONN_PEER,
	CONN_KINDS,
};

struct conn {
	struct face face;
	enum conn_kind kind;
	struct uri uri;
	struct bufferevent *stream; /* NULL while a peer is not connected */
	int64_t redial_at;
	LIST_ENTRY(conn) all;
};

static LIST_HEAD(, conn) conns;
static size_t counts[CONN_KINDS];

static void conn_close(struct face *face)
{
	struct conn *conn = (struct conn *)face;

	face_unregister(face);
	if (conn->stream)
		bufferevent_free(conn->stream);
	LIST_REMOVE(conn, all);
	counts[conn->kind]--;
	free(conn);
}

/* A next hop's face outlives its connection. */
static void hang_up(struct conn *conn, const char *why)
{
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

static void deliver(struct span frame, void *face)
{
	face_received(face, frame);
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

static bool attach(struct conn *conn, int fd)
{
	conn->stream = stream_new(face_base, fd, readable, changed, conn);
	if (conn->stream)
		bufferevent_set_timeouts(conn->stream,
					 conn->kind == CONN_STRANGER ?
						 &idle_time :
						 NULL,
					 &write_time);
	return conn->stream;
}

static bool redial(struct conn *conn)
{
	int64_t now = clock_now();
	int fd;

	if (now < conn->redial_at)
		return false;
	conn->redial_at = now + REDIAL_TIME;
	fd = stream_connect(uri_socket(&conn->uri), &conn->uri);
	if (fd < 0 || !attach(conn, fd) ||
	    sockopt_int(fd, SOL_SOCKET, SO_KEEPALIVE, 1))
		hang_up(conn, strerror(errno));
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

static struct conn *conn_new(enum conn_kind kind)
{
	static const struct face_ops ops = { conn_send, conn_close };
	struct conn *conn = calloc(1, sizeof(*conn));

	if (!conn)
		return NULL;
	conn->kind = kind;
	counts[kind]++;
	LIST_INSERT_HEAD(&conns, conn, all);
	face_register(&conn->face, &ops, kind == CONN_APP);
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

void conn_accept(int fd, const union ip_addr *remote)
{
	struct conn *conn = admit(remote);

	if (!conn) {
		close(fd);
		return;
	}
	if (remote)
		conn->uri.ip = *remote;
	if (!attach(conn, fd))
		conn_close(&conn->face);
}

struct face *conn_dial(const struct uri *uri)
{
	struct conn *conn;

	LIST_FOREACH(conn, &conns, all)
		if (conn->kind == CONN_PEER && conn->uri.port == uri->port &&
		    ip_equal(&conn->uri.ip, &uri->ip))
			return &conn->face;
	conn = conn_new(CONN_PEER);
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
		if (conn->kind == CONN_STRANGER &&
		    !config_allows(config, &conn->uri.ip))
			conn_close(&conn->face);
	}
}
