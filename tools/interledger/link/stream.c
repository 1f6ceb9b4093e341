// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent_ssl.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <string.h>

#include "interledger/link/stream.h"
#include "lib/sockopt.h"

#define INPUT_MAX (2 * MESSAGE_MAX)

/*
 * libevent's own limits miss a chunk-size line that never ends, so the input is
 * limited here. A read watermark would make libevent spin rather than fail.
 */
static void guard_input(struct evbuffer *input,
			const struct evbuffer_cb_info *change, void *stream)
{
	if (!change->n_added || evbuffer_get_length(input) <= INPUT_MAX)
		return;
	errno = EMSGSIZE;
	bufferevent_trigger_event(stream, BEV_EVENT_READING | BEV_EVENT_ERROR,
				  BEV_TRIG_DEFER_CALLBACKS);
}

static struct bufferevent *stream_new(struct event_base *base, SSL *ssl,
				      enum bufferevent_ssl_state state,
				      int options)
{
	struct bufferevent *stream;

	options |= BEV_OPT_CLOSE_ON_FREE;
	stream = ssl ? bufferevent_openssl_socket_new(base, -1, ssl, state,
						      options) :
		       bufferevent_socket_new(base, -1, options);
	if (!stream)
		return NULL;
	if (!evbuffer_add_cb(bufferevent_get_input(stream), guard_input,
			     stream)) {
		bufferevent_free(stream);
		return NULL;
	}
	return stream;
}

struct bufferevent *stream_new_client(struct event_base *base, int fd,
				      SSL_CTX *tls, const char *host)
{
	SSL *ssl = tls ? tls_session_new(tls, host) : NULL;
	struct bufferevent *stream;

	if (tls && !ssl)
		return NULL;
	/* Deferred, so that a handshake that fails at once is reported too. */
	stream = stream_new(base, ssl, BUFFEREVENT_SSL_CONNECTING,
			    BEV_OPT_DEFER_CALLBACKS);
	if (stream)
		bufferevent_setfd(stream, fd);
	return stream;
}

struct bufferevent *stream_new_server(struct event_base *base, SSL_CTX *tls)
{
	SSL *ssl = tls ? SSL_new(tls) : NULL;

	if (tls && !ssl)
		return NULL;
	return stream_new(base, ssl, BUFFEREVENT_SSL_ACCEPTING, 0);
}

void stream_tune(struct bufferevent *stream)
{
	/* Nagle's delay would be measured as response time. */
	sockopt_int(bufferevent_getfd(stream), IPPROTO_TCP, TCP_NODELAY, 1);
}

/*
 * Copies @data, since moving it would keep its blocks of memory, and a two-byte
 * frame would then hold a kilobyte.
 */
static bool append_copy(struct evbuffer *output, struct evbuffer *data)
{
	size_t len = evbuffer_get_length(data);
	const uint8_t *bytes = evbuffer_pullup(data, -1);

	return !len || (bytes && !evbuffer_add(output, bytes, len) &&
			!evbuffer_drain(data, len));
}

/*
 * A bufferevent asks epoll before each write, which takes three system calls
 * and a turn of the loop. So plain TCP is written directly, and the bufferevent
 * deals only with unwritten bytes and errors.
 */
bool stream_send(struct bufferevent *stream, struct evbuffer *data)
{
	struct evbuffer *output = bufferevent_get_output(stream);

	if (evbuffer_get_length(output))
		return append_copy(output, data);
	if (!bufferevent_openssl_get_ssl(stream))
		evbuffer_write(data, bufferevent_getfd(stream));
	return !evbuffer_add_buffer(output, data);
}

/*
 * libevent's list of errors mixes results of SSL_get_error() with OpenSSL's
 * error codes. Only the codes have a reason.
 */
static const char *tls_reason(struct bufferevent *stream)
{
	const char *reason = NULL;
	unsigned long code;

	while ((code = bufferevent_get_openssl_error(stream)))
		if (ERR_GET_LIB(code) == ERR_LIB_SSL)
			reason = ERR_reason_error_string(code);
	return reason;
}

void stream_explain(struct bufferevent *stream, short events,
		    struct failure *failure)
{
	int code = errno;
	SSL *ssl = bufferevent_openssl_get_ssl(stream);
	long verdict = ssl ? SSL_get_verify_result(ssl) : X509_V_OK;
	const char *reason = ssl ? tls_reason(stream) : NULL;

	if (verdict != X509_V_OK)
		tls_explain_distrust(X509_verify_cert_error_string(verdict),
				     failure);
	else if (reason)
		tls_explain_failure(reason, failure);
	else if (events & BEV_EVENT_TIMEOUT)
		error_set(&failure->why, "%s", strerror(ETIMEDOUT));
	else if (events & BEV_EVENT_EOF || !code)
		error_set(&failure->why, "the peer closed the connection");
	else
		error_set(&failure->why, "%s", strerror(code));
}
