// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/listener.h>
#include <sys/stat.h>
#include <unistd.h>
#include "icn/daemon/conn.h"
#include "icn/daemon/limits.h"
#include "icn/daemon/listen.h"
#include "icn/daemon/port.h"
#include "icn/status/socket.h"
#include "lib/log.h"
#include "lib/sockopt.h"

/* Whoever can connect can register any prefix: only our user and group. */
#define UNIX_UMASK 0117

/* The configuration's TCP and Unix listeners, and the status socket. */
static struct listener {
	struct evconnlistener *accepter;
	struct event *pause;
	struct uri uri;
} listeners[LISTENERS_MAX + 1];
static unsigned int listener_count;

static bool is_status_socket(const struct uri *uri)
{
	return uri->transport == TRANSPORT_UNIX && !*uri->host;
}

static void accepted(struct evconnlistener *accepter UNUSED, evutil_socket_t fd,
		     struct sockaddr *from, int len, void *ctx)
{
	const struct listener *l = ctx;
	union ip_addr remote = {};

	if (is_status_socket(&l->uri)) {
		conn_accept_reader(fd);
	} else if (from->sa_family == AF_UNIX) {
		conn_accept(fd, &l->uri, NULL);
	} else {
		memcpy(&remote, from, len);
		conn_accept(fd, &l->uri, &remote);
	}
}

static void resume(evutil_socket_t fd UNUSED, short what UNUSED, void *l)
{
	evconnlistener_enable(((struct listener *)l)->accepter);
}

/* Without a free descriptor, the socket would stay readable and we would spin. */
static void cannot_accept(struct evconnlistener *accepter, void *l)
{
	static const struct timeval pause = { .tv_sec = 1 };

	log_limited("cannot accept a connection: %s", strerror(errno));
	if (!evtimer_add(((struct listener *)l)->pause, &pause))
		evconnlistener_disable(accepter);
}

/* Removes the socket of a forwarder that was killed, and nothing else. */
static void remove_leftover(const struct uri *uri)
{
	int fd = uri_socket(uri);
	struct stat st;

	if (fd < 0)
		return;
	if (!lstat(uri->host, &st) && S_ISSOCK(st.st_mode) &&
	    connect(fd, &uri->sa, uri->len) && errno == ECONNREFUSED)
		unlink(uri->host);
	close(fd);
}

/* Leaves the port that the kernel chose, if it did, in @uri. */
static int bind_to(int fd, struct uri *uri)
{
	int failed;
	mode_t old;

	if (uri->transport == TRANSPORT_UNIX) {
		remove_leftover(uri);
		old = umask(UNIX_UMASK);
		failed = bind(fd, &uri->sa, uri->len);
		umask(old);
		return failed;
	}
	if (uri->transport == TRANSPORT_TCP)
		sockopt_int(fd, SOL_SOCKET, SO_REUSEADDR, 1);
	if (uri->sa.sa_family == AF_INET6)
		sockopt_int(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1);
	return bind(fd, &uri->sa, uri->len) ?:
		       getsockname(fd, &uri->sa, &uri->len);
}

static int serve(int fd, const struct uri *uri)
{
	struct listener *l = &listeners[listener_count];

	if (uri->transport == TRANSPORT_UDP)
		return port_listen(fd, uri);
	l->uri = *uri;
	l->accepter = evconnlistener_new(face_base, accepted, l,
					 LEV_OPT_CLOSE_ON_FREE |
						 LEV_OPT_CLOSE_ON_EXEC,
					 SOMAXCONN, fd);
	if (!l->accepter) {
		close(fd);
		return -1;
	}
	l->pause = evtimer_new(face_base, resume, l);
	if (!l->pause)
		die("out of memory");
	evconnlistener_set_error_cb(l->accepter, cannot_accept);
	listener_count++;
	return 0;
}

int listener_open(struct uri *uri, struct error *err)
{
	char text[URI_TEXT_SIZE];
	struct uri bound = *uri;
	int fd = uri_socket(uri);

	if (fd >= 0 && bind_to(fd, &bound)) {
		close(fd);
		fd = -1;
	}
	if (fd < 0 || serve(fd, &bound))
		return error_set(err, "cannot listen on %s: %s",
				 uri_format(text, uri), strerror(errno));
	log_info("listening on %s", uri_format(text, &bound));
	*uri = bound;
	return 0;
}

void listener_open_status(void)
{
	struct uri uri = status_socket_of(getpid());
	int fd = uri_socket(&uri);

	if (fd >= 0 && bind(fd, &uri.sa, uri.len)) {
		close(fd);
		fd = -1;
	}
	if (fd < 0 || serve(fd, &uri))
		log_warning("icnfwd --status will not find this forwarder: %s",
			    strerror(errno));
}

void listeners_close(void)
{
	while (listener_count) {
		struct listener *l = &listeners[--listener_count];

		evconnlistener_free(l->accepter);
		event_free(l->pause);
		if (l->uri.transport == TRANSPORT_UNIX &&
		    !is_status_socket(&l->uri))
			unlink(l->uri.host);
	}
}
