// SPDX-License-Identifier: GPL-2.0
#include <event2/buffer.h>
#include <event2/http.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/parse.h"
#include "interledger/link/http_conn.h"
#include "interledger/link/tls.h"
#include "interledger/link/tunnel.h"

/*
 * This is the smallest size that libcurl takes, and a quarter of its default.
 */
#define UPLOAD_BUFFER_SIZE 16384L
/*
 * libcurl 7.88 resets each HTTP/2 stream after its response. Servers take many
 * resets for an attack, and drop the connection along with its latest request.
 */
#define HTTP2_REQUESTS_MAX 100

static struct http_conn *to_conn(struct transfer *transfer)
{
	return container_of(transfer, struct http_conn, transfer);
}

/*
 * libcurl calls this each time it is about to send a request. It would repeat
 * one after a dead connection, a refused stream, status 417 or a challenge to
 * authenticate, so any second call aborts the transfer.
 */
static int before_request(void *arg, char *remote UNUSED, char *local UNUSED,
			  int remote_port UNUSED, int local_port UNUSED)
{
	struct http_conn *conn = arg;

	if (conn->left) {
		conn->aborted = "the peer wants the request sent again";
		return CURL_PREREQFUNC_ABORT;
	}
	if (!conn->may_leave(conn))
		return CURL_PREREQFUNC_ABORT;
	conn->left = true;
	conn->requests++;
	conn->all_headers_size = 0;
	return CURL_PREREQFUNC_OK;
}

static size_t too_long(struct http_conn *conn)
{
	conn->aborted = "the HTTP response is too long";
	return CURL_WRITEFUNC_ERROR;
}

static size_t take_header(char *line, size_t one UNUSED, size_t len, void *arg)
{
	struct http_conn *conn = arg;
	long status = 0;

	conn->http2 |= !conn->all_headers_size &&
		       span_starts_with(SPAN(line, len), span_of("HTTP/2 "));
	conn->all_headers_size += len;
	if (conn->all_headers_size > ALL_HEADERS_MAX)
		return too_long(conn);
	/* An empty line ends the head of a response, a proxy's too. */
	if (len && (*line == '\r' || *line == '\n')) {
		curl_easy_getinfo(conn->transfer.easy, CURLINFO_RESPONSE_CODE,
				  &status);
		conn->status = conn->left && status >= HTTP_OK ? status : 0;
	}
	return len;
}

static size_t take_body(char *data, size_t one UNUSED, size_t len, void *arg)
{
	struct http_conn *conn = arg;

	if (evbuffer_get_length(conn->body) + len <=
		    conn->limits->message_size &&
	    !evbuffer_add(conn->body, data, len))
		return len;
	evbuffer_drain(conn->body, SIZE_MAX);
	return too_long(conn);
}

/* Whether @comment tells of a GOAWAY that excludes the current request. */
static bool goaway_excludes(const struct http_conn *conn, struct span comment)
{
	/* A client's streams are numbered 1, 3, 5 and so on. */
	uint64_t stream = 2 * (uint64_t)conn->requests - 1, last;
	char text[80], digits[11], end;

	if (comment.len >= sizeof(text))
		return false;
	sprintf(text, "%.*s", (int)comment.len, comment.data);
	/* libcurl 7.88 misspells "received". */
	return sscanf(text,
		      "rec%*[eiv]d GOAWAY, error=%*[-0-9], last_stream=%10[0-9]%c",
		      digits, &end) == 2 &&
	       end == '\n' && parse_uint(digits, 0, INT32_MAX, &last) &&
	       last < stream;
}

/*
 * Only libcurl's debug text tells why it gave up on an HTTP/2 stream. Other
 * lines of it quote the request or the peer, so each is matched from its start.
 * Should the words change, a refused request merely counts as one that may have
 * been taken.
 */
static int take_comment(CURL *easy UNUSED, curl_infotype type, char *text,
			size_t len, void *arg)
{
	struct http_conn *conn = arg;
	struct span comment = SPAN(text, len);

	if (type != CURLINFO_TEXT || !conn->left)
		return 0;
	if (span_starts_with(comment, span_of("REFUSED_STREAM, retrying")) ||
	    goaway_excludes(conn, comment))
		conn->refused = true;
	if (span_starts_with(comment, span_of("Downgrades to HTTP/1.1")))
		conn->http1_only = conn->downgraded = true;
	return 0;
}

static CURLcode set_up_tls(CURL *easy UNUSED, void *tls, void *arg)
{
	const struct link_config *config = ((struct http_conn *)arg)->config;

	return tls_imitate(tls, config->tls, config->url.host) ?
		       CURLE_OK :
		       CURLE_OUT_OF_MEMORY;
}

static void explain_unsent(struct http_conn *conn, CURLcode result,
			   struct failure *failure)
{
	const char *reason = transfer_error(&conn->transfer, result);
	long verdict = X509_V_OK;

	curl_easy_getinfo(conn->transfer.easy, CURLINFO_SSL_VERIFYRESULT,
			  &verdict);
	if (result == CURLE_ABORTED_BY_CALLBACK)
		error_set(&failure->why, "no connection in time");
	else if (result == CURLE_PEER_FAILED_VERIFICATION)
		tls_explain_distrust(verdict > X509_V_ERR_UNSPECIFIED ?
					     X509_verify_cert_error_string(
						     verdict) :
					     reason,
				     failure);
	else if (result == CURLE_SSL_CONNECT_ERROR)
		tls_explain_failure(reason, failure);
	else if (proxy_is_set(&conn->config->proxy))
		tunnel_explain(&conn->transfer, result, failure);
	else if (result == CURLE_COULDNT_CONNECT)
		error_set(&failure->why, "the peer closed the connection");
	else
		error_set(&failure->why, "%s", reason);
}

static const char *reason_after_sending(struct http_conn *conn, CURLcode result)
{
	bool closed = conn->transfer.wanted_another ||
		      result == CURLE_GOT_NOTHING;

	if (conn->aborted)
		return conn->aborted;
	if (conn->refused)
		return "the peer refused the HTTP/2 stream";
	if (conn->downgraded)
		return "no HTTP response; the peer has asked for HTTP/1.1, which is used from now on";
	if (closed && conn->http2)
		return "no HTTP response: the connection closed, or the HTTP/2 stream was refused";
	if (closed)
		return "the connection closed with no HTTP response";
	if (result == CURLE_UNSUPPORTED_PROTOCOL)
		return "the response is not HTTP";
	if (result == CURLE_OK)
		return "the connection closed with no final HTTP response";
	return transfer_error(&conn->transfer, result);
}

static void explain(struct http_conn *conn, CURLcode result,
		    struct failure *failure)
{
	failure->unsent = !conn->left ||
			  (conn->refused && !conn->all_headers_size);
	if (!conn->left) {
		explain_unsent(conn, result, failure);
		return;
	}
	error_set(&failure->why, "%s", reason_after_sending(conn, result));
	if (!conn->config->url.tls && !conn->all_headers_size &&
	    !conn->transfer.wanted_another)
		error_set(&failure->why, "%s; check whether the port needs TLS",
			  failure->why.text);
}

static void transfer_done(struct transfer *transfer, CURLcode result)
{
	struct http_conn *conn = to_conn(transfer);
	struct http_response response = {
		.status = conn->status,
		.body = SPAN(evbuffer_pullup(conn->body, -1) ?: (uint8_t *)"",
			     evbuffer_get_length(conn->body)),
	};
	struct curl_header *location;

	if (conn->status / 100 == 3 &&
	    !curl_easy_header(transfer->easy, "Location", 0, CURLH_HEADER, -1,
			      &location))
		response.location = span_of(location->value);
	if (result || !conn->status) {
		struct failure failure = {};

		explain(conn, result, &failure);
		conn->done(conn, &response, &failure);
	} else {
		conn->done(conn, &response, NULL);
	}
}

static void transfer_disturbed(struct transfer *transfer)
{
	to_conn(transfer)->lost(to_conn(transfer));
}

static bool add_header(struct http_conn *conn, const char *start,
		       const char *value)
{
	char line[sizeof("Authorization: Bearer ") + TOKEN_MAX];
	struct curl_slist *longer;

	if (!value)
		return true;
	snprintf(line, sizeof(line), "%s%s", start, value);
	longer = curl_slist_append(conn->headers, line);
	conn->headers = longer ?: conn->headers;
	return longer;
}

static bool set_headers(struct http_conn *conn, const struct http_post *post)
{
	const struct token *token = &conn->config->token;

	curl_slist_free_all(conn->headers);
	conn->headers = NULL;
	return add_header(conn, "Accept: ", "application/octet-stream") &&
	       add_header(conn, "Content-Type: ", "application/octet-stream") &&
	       add_header(conn, "Authorization: Bearer ",
			  token_is_set(token) ? token->text : NULL) &&
	       add_header(conn, "Request-Id: ", post->request_id) &&
	       add_header(conn, "Callback-Url: ", post->callback) &&
	       /* A header with no value keeps libcurl from adding its own. */
	       add_header(conn, "Expect:", "") &&
	       !curl_easy_setopt(conn->transfer.easy, CURLOPT_HTTPHEADER,
				 conn->headers);
}

static bool set_request(struct http_conn *conn, const struct http_post *post)
{
	bool plain = !post->request_id && !post->callback;
	bool ready = (plain && conn->plain_headers) || set_headers(conn, post);
	CURL *easy = conn->transfer.easy;

	conn->plain_headers = ready && plain;
	return ready &&
	       !curl_easy_setopt(easy, CURLOPT_REQUEST_TARGET, post->path) &&
	       !curl_easy_setopt(easy, CURLOPT_POSTFIELDSIZE,
				 (long)post->packet.len) &&
	       !curl_easy_setopt(easy, CURLOPT_POSTFIELDS, post->packet.data);
}

void http_conn_post(struct http_conn *conn, const struct http_post *post)
{
	conn->left = conn->refused = false;
	conn->all_headers_size = 0;
	conn->status = 0;
	conn->aborted = NULL;
	evbuffer_drain(conn->body, SIZE_MAX);
	if (set_request(conn, post))
		transfer_start(&conn->transfer);
	else
		transfer_done(&conn->transfer, CURLE_OUT_OF_MEMORY);
}

int64_t http_conn_keep_time(const struct http_conn *conn)
{
	struct curl_header *header;
	const char *timeout;
	unsigned long seconds;

	if (conn->transfer.spent ||
	    (conn->http2 && conn->requests >= HTTP2_REQUESTS_MAX))
		return 0;
	if (curl_easy_header(conn->transfer.easy, "Keep-Alive", 0, CURLH_HEADER,
			     -1, &header) ||
	    !(timeout = strcasestr(header->value, "timeout=")))
		return HTTP_IDLE_TIME;
	seconds = strtoul(timeout + strlen("timeout="), NULL, 10);
	/* The server has said when it will close, so stop well before that. */
	return seconds > HTTP_IDLE_TIME / SEC ? HTTP_IDLE_TIME :
						(int64_t)seconds * SEC / 2;
}

/*
 * set_up_tls() supplies the trusted certificates, so libcurl is to load none.
 */
static bool set_tls_options(struct http_conn *conn)
{
	CURL *easy = conn->transfer.easy;

	if (conn->http1_only && curl_easy_setopt(easy, CURLOPT_HTTP_VERSION,
						 (long)CURL_HTTP_VERSION_1_1))
		return false;
	return !(curl_easy_setopt(easy, CURLOPT_SSL_CTX_FUNCTION, set_up_tls) ||
		 curl_easy_setopt(easy, CURLOPT_SSL_CTX_DATA, conn) ||
		 curl_easy_setopt(easy, CURLOPT_CAINFO, NULL) ||
		 curl_easy_setopt(easy, CURLOPT_CAPATH, NULL) ||
		 curl_easy_setopt(easy, CURLOPT_SSL_SESSIONID_CACHE, 0L) ||
		 curl_easy_setopt(easy, CURLOPT_DEBUGFUNCTION, take_comment) ||
		 curl_easy_setopt(easy, CURLOPT_DEBUGDATA, conn) ||
		 curl_easy_setopt(easy, CURLOPT_VERBOSE, 1L));
}

/*
 * The socket is connected already. libcurl is given a dummy address for the
 * proxy or the peer, so that it looks up no name.
 */
static bool set_first_hop(struct http_conn *conn)
{
	static struct curl_slist nowhere = { "::" TRANSFER_NO_ADDRESS ":",
					     NULL };

	if (proxy_is_set(&conn->config->proxy))
		return tunnel_set_options(&conn->transfer,
					  &conn->config->proxy);
	return !curl_easy_setopt(conn->transfer.easy, CURLOPT_CONNECT_TO,
				 &nowhere);
}

static bool set_options(struct http_conn *conn)
{
	CURL *easy = conn->transfer.easy;
	char origin[URL_TEXT_SIZE];

	/* Given as text, the URL would be parsed again for each request. */
	conn->origin = curl_url();
	return conn->origin &&
	       !(curl_url_set(conn->origin, CURLUPART_URL,
			      url_origin(origin, &conn->config->url), 0) ||
		 curl_easy_setopt(easy, CURLOPT_CURLU, conn->origin) ||
		 curl_easy_setopt(easy, CURLOPT_PREREQFUNCTION,
				  before_request) ||
		 curl_easy_setopt(easy, CURLOPT_PREREQDATA, conn) ||
		 curl_easy_setopt(easy, CURLOPT_HEADERFUNCTION, take_header) ||
		 curl_easy_setopt(easy, CURLOPT_HEADERDATA, conn) ||
		 curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, take_body) ||
		 curl_easy_setopt(easy, CURLOPT_WRITEDATA, conn) ||
		 /* A body that is compressed all the same is decoded. */
		 curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, "identity") ||
		 curl_easy_setopt(easy, CURLOPT_UPLOAD_BUFFERSIZE,
				  UPLOAD_BUFFER_SIZE));
}

int http_conn_open(struct http_conn *conn, struct event_base *base, int fd,
		   struct error *err)
{
	conn->fd = fd;
	conn->transfer.done = transfer_done;
	conn->transfer.disturbed = transfer_disturbed;
	conn->body = evbuffer_new();
	if (!conn->body ||
	    !transfer_init(&conn->transfer, base, fd, conn->config) ||
	    !set_options(conn) || !set_first_hop(conn))
		return error_set(err, "out of memory or of file descriptors");
	if (conn->config->url.tls && !set_tls_options(conn))
		return error_set(
			err,
			"https needs a libcurl that is built with OpenSSL");
	return 0;
}

void http_conn_close(struct http_conn *conn)
{
	transfer_destroy(&conn->transfer);
	close(conn->fd);
	curl_url_cleanup(conn->origin);
	curl_slist_free_all(conn->headers);
	if (conn->body)
		evbuffer_free(conn->body);
}
