// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent_ssl.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <string.h>

#include "lib/addr.h"
#include "interledger/link/stream.h"
#include "lib/sockopt.h"

#define INPUT_MAX (2 * MESSAGE_MAX)

static const unsigned char alpn[] = "\x08http/1.1";

static SSL_CTX *tls_failed(SSL_CTX *tls, const char *what, const char *name,
			   struct error *err)
{
	unsigned long code = ERR_get_error();

	error_set(err, "cannot use %s %s: %s", what, name,
		  ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) :
		  ERR_reason_error_string(code) ?:
						  "not PEM");
	ERR_clear_error();
	SSL_CTX_free(tls);
	return NULL;
}

static SSL_CTX *tls_new(const SSL_METHOD *method, struct error *err)
{
	SSL_CTX *tls;

	ERR_clear_error();
	tls = SSL_CTX_new(method);
	if (!tls || !SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION))
		return tls_failed(tls, "TLS", "1.2", err);
	/* Every packet states its own length, so truncation shows anyway. */
	SSL_CTX_set_options(tls, SSL_OP_NO_RENEGOTIATION |
					 SSL_OP_IGNORE_UNEXPECTED_EOF);
	SSL_CTX_set_session_cache_mode(tls, SSL_SESS_CACHE_OFF);
	return tls;
}

SSL_CTX *tls_client_new(const char *ca_file, struct error *err)
{
	SSL_CTX *tls = tls_new(TLS_client_method(), err);

	if (!tls)
		return NULL;
	SSL_CTX_set_verify(tls, SSL_VERIFY_PEER, NULL);
	SSL_CTX_set_alpn_protos(tls, alpn, sizeof(alpn) - 1);
	if (ca_file ? !SSL_CTX_load_verify_file(tls, ca_file) :
		      !SSL_CTX_set_default_verify_paths(tls))
		return tls_failed(tls, "the certificates in",
				  ca_file ?: "the system's store", err);
	return tls;
}

static int choose_protocol(SSL *ssl UNUSED, const unsigned char **out,
			   unsigned char *out_len, const unsigned char *offer,
			   unsigned int len, void *arg UNUSED)
{
	if (SSL_select_next_proto((unsigned char **)out, out_len, alpn,
				  sizeof(alpn) - 1, offer,
				  len) != OPENSSL_NPN_NEGOTIATED)
		return SSL_TLSEXT_ERR_ALERT_FATAL;
	return SSL_TLSEXT_ERR_OK;
}

/* OpenSSL would ask at the terminal, and stall a daemon that reloads. */
static int no_passphrase(char *buf UNUSED, int size UNUSED, int write UNUSED,
			 void *arg UNUSED)
{
	return -1;
}

SSL_CTX *tls_server_new(const char *cert_file, const char *key_file,
			struct error *err)
{
	SSL_CTX *tls = tls_new(TLS_server_method(), err);

	if (!tls)
		return NULL;
	SSL_CTX_set_default_passwd_cb(tls, no_passphrase);
	SSL_CTX_set_alpn_select_cb(tls, choose_protocol, NULL);
	if (!SSL_CTX_use_certificate_chain_file(tls, cert_file))
		return tls_failed(tls, "the certificate", cert_file, err);
	if (!SSL_CTX_use_PrivateKey_file(tls, key_file, SSL_FILETYPE_PEM) ||
	    !SSL_CTX_check_private_key(tls))
		return tls_failed(tls, "the key", key_file, err);
	return tls;
}

/*
 * libevent's own limits miss a chunk-size line that never ends, and a read
 * watermark would make it spin rather than fail.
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

static bool expect_host(SSL *ssl, const char *host)
{
	union ip_addr addr;
	const uint8_t *bytes;
	size_t len;

	if (parse_ip(host, &addr)) {
		bytes = ip_bytes(&addr, &len);
		return X509_VERIFY_PARAM_set1_ip(SSL_get0_param(ssl), bytes,
						 len);
	}
	SSL_set_hostflags(ssl, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
	return SSL_set1_host(ssl, host) && SSL_set_tlsext_host_name(ssl, host);
}

struct bufferevent *stream_new_client(struct event_base *base, SSL_CTX *tls,
				      const char *host)
{
	SSL *ssl = tls ? SSL_new(tls) : NULL;

	if (tls && (!ssl || !expect_host(ssl, host))) {
		SSL_free(ssl);
		return NULL;
	}
	/* Deferred, so that a connect() that fails at once is reported too. */
	return stream_new(base, ssl, BUFFEREVENT_SSL_CONNECTING,
			  BEV_OPT_DEFER_CALLBACKS);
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

/* Moved, each two-byte frame would keep a block of a kilobyte to itself. */
static bool append_copy(struct evbuffer *output, struct evbuffer *data)
{
	size_t len = evbuffer_get_length(data);
	const uint8_t *bytes = evbuffer_pullup(data, -1);

	return !len || (bytes && !evbuffer_add(output, bytes, len) &&
			!evbuffer_drain(data, len));
}

/*
 * A bufferevent asks epoll before each write, which takes three system calls
 * and a turn of the loop. What a direct write leaves, errors too, is left to it.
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

/* libevent files SSL_get_error()'s small numbers among the real codes. */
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

	failure->permanent = verdict != X509_V_OK;
	if (failure->permanent)
		error_set(
			&failure->why,
			"its certificate is not trusted: %s; check the host name, or give its issuer as ca-file",
			X509_verify_cert_error_string(verdict));
	else if (reason)
		error_set(&failure->why,
			  "TLS failed: %s; check that the port speaks TLS",
			  reason);
	else if (events & BEV_EVENT_TIMEOUT)
		error_set(&failure->why, "%s", strerror(ETIMEDOUT));
	else if (events & BEV_EVENT_EOF || !code)
		error_set(&failure->why, "the peer closed the connection");
	else
		error_set(&failure->why, "%s", strerror(code));
}
