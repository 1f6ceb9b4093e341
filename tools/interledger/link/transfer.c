// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "interledger/link/transfer.h"

void transfer_library_init(void)
{
	/* libcurl would write there the keys that protect our tokens. */
	unsetenv("SSLKEYLOGFILE");
	if (curl_global_init(CURL_GLOBAL_DEFAULT))
		die("cannot start libcurl");
}

static curl_socket_t give_socket(void *arg, curlsocktype purpose UNUSED,
				 struct curl_sockaddr *address UNUSED)
{
	struct transfer *transfer = arg;

	if (transfer->offered) {
		transfer->wanted_another = true;
		return CURL_SOCKET_BAD;
	}
	transfer->offered = true;
	return transfer->fd;
}

static int say_connected(void *arg UNUSED, curl_socket_t fd UNUSED,
			 curlsocktype purpose UNUSED)
{
	return CURL_SOCKOPT_ALREADY_CONNECTED;
}

static int take_socket_back(void *arg, curl_socket_t fd UNUSED)
{
	struct transfer *transfer = arg;

	transfer->spent = true;
	return 0;
}

static int note_interest(CURL *easy UNUSED, curl_socket_t fd, int what,
			 void *arg, void *socket_arg UNUSED)
{
	struct transfer *transfer = arg;

	if (fd != transfer->fd)
		return 0;
	transfer->wanted = 0;
	if (what == CURL_POLL_IN || what == CURL_POLL_INOUT)
		transfer->wanted |= EV_READ;
	if (what == CURL_POLL_OUT || what == CURL_POLL_INOUT)
		transfer->wanted |= EV_WRITE;
	return 0;
}

static int set_timer(CURLM *multi UNUSED, long ms, void *arg)
{
	struct transfer *transfer = arg;
	struct timeval delay = to_timeval(ms * MSEC);

	return ms < 0 ? event_del(transfer->timer) :
			evtimer_add(transfer->timer, &delay);
}

static void on_io(evutil_socket_t fd, short what, void *arg);

/*
 * The socket is watched between requests too. That notices a peer that closes,
 * and spares each request two changes to the epoll set.
 */
static void watch(struct transfer *transfer)
{
	short events = transfer->wanted;

	if (!transfer->running)
		events = transfer->disturbed ? EV_READ : 0;
	if (events == transfer->watched)
		return;
	transfer->watched = events;
	event_del(transfer->io);
	event_assign(transfer->io, event_get_base(transfer->io), transfer->fd,
		     events | EV_PERSIST, on_io, transfer);
	if (events)
		event_add(transfer->io, NULL);
}

static void finish(struct transfer *transfer, CURLcode result)
{
	curl_multi_remove_handle(transfer->multi, transfer->easy);
	transfer->running = false;
	if (result)
		link_config_redact(transfer->config, transfer->error,
				   strlen(transfer->error));
	watch(transfer);
	transfer->done(transfer, result);
}

static bool has_http2_response(const struct transfer *transfer)
{
	long status = 0, version = 0;

	curl_easy_getinfo(transfer->easy, CURLINFO_RESPONSE_CODE, &status);
	curl_easy_getinfo(transfer->easy, CURLINFO_HTTP_VERSION, &version);
	return status && version == CURL_HTTP_VERSION_2_0;
}

static void run(struct transfer *transfer, curl_socket_t fd, int ready)
{
	const CURLMsg *message;
	CURLMcode code;
	int count;

	code = curl_multi_socket_action(transfer->multi, fd, ready, &count);
	/*
	 * If an HTTP/2 response is complete before its request is, the last write
	 * ends the stream. libcurl 7.88 notices that only when it next reads.
	 */
	if (!code && count && has_http2_response(transfer))
		code = curl_multi_socket_action(transfer->multi, transfer->fd,
						CURL_CSELECT_IN, &count);
	if (code)
		finish(transfer, CURLE_OUT_OF_MEMORY);
	else if ((message = curl_multi_info_read(transfer->multi, &count)))
		finish(transfer, message->data.result);
	else
		watch(transfer);
}

static void on_io(evutil_socket_t fd, short what, void *arg)
{
	struct transfer *transfer = arg;

	if (transfer->running)
		run(transfer, fd,
		    (what & EV_READ ? CURL_CSELECT_IN : 0) |
			    (what & EV_WRITE ? CURL_CSELECT_OUT : 0));
	else
		transfer->disturbed(transfer);
}

static void on_timer(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	run(arg, CURL_SOCKET_TIMEOUT, 0);
}

void transfer_start(struct transfer *transfer)
{
	transfer->running = true;
	transfer->error[0] = '\0';
	if (curl_multi_add_handle(transfer->multi, transfer->easy))
		finish(transfer, CURLE_OUT_OF_MEMORY);
	else
		run(transfer, CURL_SOCKET_TIMEOUT, 0);
}

/*
 * Keeps libcurl to our socket. Redirects, .netrc, cookies and Alt-Svc need no
 * option here, since they are off by default.
 */
static bool confine(struct transfer *transfer)
{
	CURL *easy = transfer->easy;

	return !(curl_easy_setopt(easy, CURLOPT_OPENSOCKETFUNCTION,
				  give_socket) ||
		 curl_easy_setopt(easy, CURLOPT_OPENSOCKETDATA, transfer) ||
		 curl_easy_setopt(easy, CURLOPT_SOCKOPTFUNCTION,
				  say_connected) ||
		 curl_easy_setopt(easy, CURLOPT_CLOSESOCKETFUNCTION,
				  take_socket_back) ||
		 curl_easy_setopt(easy, CURLOPT_CLOSESOCKETDATA, transfer) ||
		 curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, transfer->error) ||
		 curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L) ||
		 curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https") ||
		 /* Left unset, these two are taken from the environment. */
		 curl_easy_setopt(easy, CURLOPT_PROXY, "") ||
		 curl_easy_setopt(easy, CURLOPT_NOPROXY, ""));
}

bool transfer_init(struct transfer *transfer, struct event_base *base, int fd,
		   const struct link_config *config)
{
	CURLM *multi = curl_multi_init();

	transfer->config = config;
	transfer->fd = fd;
	transfer->multi = multi;
	transfer->easy = curl_easy_init();
	transfer->io = event_new(base, fd, 0, on_io, transfer);
	transfer->timer = evtimer_new(base, on_timer, transfer);
	if (!multi || !transfer->easy || !transfer->io || !transfer->timer)
		return false;
	curl_multi_setopt(multi, CURLMOPT_SOCKETFUNCTION, note_interest);
	curl_multi_setopt(multi, CURLMOPT_SOCKETDATA, transfer);
	curl_multi_setopt(multi, CURLMOPT_TIMERFUNCTION, set_timer);
	curl_multi_setopt(multi, CURLMOPT_TIMERDATA, transfer);
	curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, 1L);
	watch(transfer);
	return confine(transfer);
}

void transfer_destroy(struct transfer *transfer)
{
	if (transfer->running)
		curl_multi_remove_handle(transfer->multi, transfer->easy);
	curl_easy_cleanup(transfer->easy);
	if (transfer->multi)
		curl_multi_cleanup(transfer->multi);
	if (transfer->io)
		event_free(transfer->io);
	if (transfer->timer)
		event_free(transfer->timer);
	*transfer = (struct transfer){};
}

const char *transfer_error(const struct transfer *transfer, CURLcode result)
{
	return *transfer->error ? transfer->error : curl_easy_strerror(result);
}
