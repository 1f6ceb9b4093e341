// SPDX-License-Identifier: GPL-2.0
/* The half of an HTTP link that sends Prepares. */
#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>

#include "interledger/link/http_private.h"

/* A response is awaited a little past the expiry: a late Fulfill is money. */
#define LATE_TIME (2 * SEC)
#define WAIT_MAX (86400 * SEC)

struct post {
	struct http_job job;
	struct http_link *http;
	struct call *call; /* NULL once it is cancelled */
	char request_id[UUID_TEXT_SIZE];
	size_t len;
	uint8_t packet[];
};

bool http_link_build(const struct http_link *http,
		     struct evhttp_request *request, const char *request_id,
		     struct span packet)
{
	const struct link_config *config = http->config;
	char bearer[sizeof("Bearer ") + TOKEN_MAX];

	snprintf(bearer, sizeof(bearer), "Bearer %s", config->token.text);
	return http_add_header(request, "Accept", "application/octet-stream") &&
	       http_add_header(request, "Content-Type",
			       "application/octet-stream") &&
	       (!token_is_set(&config->token) ||
		http_add_header(request, "Authorization", bearer)) &&
	       (!request_id ||
		http_add_header(request, "Request-Id", request_id)) &&
	       !evbuffer_add(evhttp_request_get_output_buffer(request),
			     packet.data, packet.len);
}

static bool post_build(struct http_job *job, struct evhttp_request *request)
{
	struct post *post = container_of(job, struct post, job);
	const struct link_config *config = post->http->config;

	if (config->async &&
	    !http_add_header(request, "Callback-Url", config->callback))
		return false;
	return http_link_build(post->http, request,
			       config->async ? post->request_id : NULL,
			       (struct span){ post->packet, post->len });
}

static void fail_by_status(struct call *call, int status)
{
	/* Only a 4xx promises that the request was not acted on. */
	struct failure failure = { .code = "T01", .unsent = status / 100 == 4 };
	const char *meaning;

	if (status == HTTP_UNAUTHORIZED || status == HTTP_FORBIDDEN) {
		meaning = "the token was refused";
		failure.permanent = true;
	} else if (status == HTTP_ACCEPTED) {
		meaning =
			"the peer speaks the asynchronous form; turn async on";
		failure.permanent = true;
	} else if (status == HTTP_TOO_MANY_REQUESTS) {
		meaning = "too many requests";
		failure.code = "T03";
	} else if (status == HTTP_BADREQUEST) {
		meaning =
			"the peer would not take the request; its log may say why";
	} else if (status / 100 == 5) {
		meaning = "the peer is failing or overloaded";
		failure.code = "T00";
	} else {
		meaning = "check that the URL is that of ILP over HTTP";
	}
	error_set(&failure.why, "HTTP status %d: %s", status, meaning);
	link_fail(call, &failure);
}

static void post_done(struct http_job *job, struct evhttp_request *response,
		      const struct failure *failure)
{
	struct post *post = container_of(job, struct post, job);
	int status = response ? evhttp_request_get_response_code(response) : 0;
	bool async = post->http->config->async;
	struct call *call = post->call;

	free(post);
	if (!call)
		return;
	call->transport = NULL;
	/* Deployed software answers in the response, whatever it is asked. */
	if (failure)
		link_fail(call, failure);
	else if (status == HTTP_OK)
		link_answer(call, http_body(response));
	else if (status != HTTP_ACCEPTED || !async)
		fail_by_status(call, status);
}

static void op_new_id(struct link *link UNUSED, uint8_t id[UUID_LEN])
{
	random_bytes(id, UUID_LEN);
	uuid_stamp(id);
}

static bool op_send(struct link *link, struct call *call, const uint8_t *id,
		    struct span packet, int64_t expires_ms)
{
	struct http_link *http = to_http(link);
	struct post *post = http->client ? malloc(sizeof(*post) + packet.len) :
					   NULL;

	if (!post)
		return false;
	post->job = (struct http_job){
		.method = EVHTTP_REQ_POST,
		.path = http->config->url.path,
		.deadline = clock_now() + time_left(expires_ms, WAIT_MAX) +
			    LATE_TIME,
		.build = post_build,
		.done = post_done,
	};
	post->http = http;
	post->call = call;
	uuid_format(post->request_id, id);
	post->len = packet.len;
	memcpy(post->packet, packet.data, packet.len);
	call->transport = post;
	http_client_submit(http->client, &post->job);
	return true;
}

/* One that has left runs its course, so that its connection can be kept. */
static void op_cancel(struct call *call)
{
	struct post *post = call->transport;

	post->call = NULL;
	if (http_job_withdraw(&post->job))
		free(post);
}

static void op_free(struct link *link)
{
	struct http_link *http = to_http(link);

	http_client_free(http->client);
	http_link_drop_callbacks(http);
	free(http);
}

struct link *http_link_new(struct event_base *base,
			   const struct link_config *config,
			   const struct link_limits *limits)
{
	static const struct link_ops ops = {
		.id_len = UUID_LEN,
		.new_id = op_new_id,
		.send = op_send,
		.cancel = op_cancel,
		.free = op_free,
	};
	struct http_link *http = calloc(1, sizeof(*http));

	if (!http)
		return NULL;
	http->base = base;
	http->config = config;
	if (*config->url.host)
		http->client = http_client_new(base, config, limits);
	if (link_init(&http->link, &ops) &&
	    (http->client || !*config->url.host))
		return &http->link;
	link_free(&http->link, NULL);
	return NULL;
}
