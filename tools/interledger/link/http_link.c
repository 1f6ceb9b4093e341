// SPDX-License-Identifier: GPL-2.0
/* The half of an HTTP link that sends Prepares. */
#include <stdlib.h>
#include <string.h>

#include "interledger/link/http_private.h"
#include "interledger/link/redirect.h"

/*
 * A late Fulfill still costs money, so it is awaited a little past the expiry.
 */
#define LATE_TIME (2 * SEC)
#define WAIT_MAX (86400 * SEC)

struct post {
	struct http_job job;
	struct http_link *http;
	struct call *call; /* NULL once it is cancelled */
	char request_id[UUID_TEXT_SIZE];
	uint8_t packet[];
};

/* Status 302 and 303, like a 5xx, may come after the request was acted on. */
static bool means_not_taken(int status)
{
	return status / 100 == 4 || status == HTTP_MOVEPERM ||
	       status == HTTP_TEMPORARY_REDIRECT ||
	       status == HTTP_PERMANENT_REDIRECT;
}

static void fail_by_status(struct call *call,
			   const struct http_response *response)
{
	int status = response->status;
	struct failure failure = { .code = "T01",
				   .unsent = means_not_taken(status) };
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
		failure.server_error = true;
	} else {
		meaning = "check that the URL is that of ILP over HTTP";
	}
	if (response->location.len)
		redirect_explain(to_http(call->link)->config, status,
				 response->location, &failure.why);
	else
		error_set(&failure.why, "HTTP status %d: %s", status, meaning);
	link_fail(call, &failure);
}

static void post_leaving(struct http_job *job)
{
	container_of(job, struct post, job)->call->left_at = clock_now();
}

/*
 * A packet states its own length, so it counts even if the connection then
 * broke. It also counts with another 2xx than 200, such as a proxy's 203.
 */
static bool holds_answer(const struct http_response *response,
			 const struct failure *failure)
{
	struct ilp_packet packet;

	if (response->status == HTTP_OK && !failure)
		return true;
	return response->status / 100 == 2 &&
	       ilp_packet_decode(response->body, &packet) &&
	       packet.type != ILP_PREPARE;
}

static void post_done(struct http_job *job,
		      const struct http_response *response,
		      const struct failure *failure)
{
	struct post *post = container_of(job, struct post, job);
	bool async = post->http->config->async;
	struct call *call = post->call;

	free(post);
	if (!call)
		return;
	call->transport = NULL;
	/*
	 * Deployed software answers in the response, even when it is asked for
	 * the asynchronous form.
	 */
	if (holds_answer(response, failure))
		link_answer(call, response->body);
	else if (!response->status || response->status == HTTP_OK)
		link_fail(call, failure);
	else if (response->status != HTTP_ACCEPTED || !async)
		fail_by_status(call, response);
}

static void op_new_id(struct link *link, uint8_t id[UUID_LEN])
{
	struct http_link *http = to_http(link);

	if (http->config->async) {
		random_bytes(id, UUID_LEN);
		uuid_stamp(id);
		return;
	}
	/*
	 * The ID of a synchronous call is never sent, so a counter will do.
	 * That spares a system call.
	 */
	http->sync_calls++;
	memset(id, 0, UUID_LEN);
	memcpy(id, &http->sync_calls, sizeof(http->sync_calls));
}

static bool op_send(struct link *link, struct call *call, const uint8_t *id,
		    struct span packet, int64_t expires_ms)
{
	struct http_link *http = to_http(link);
	struct post *post = http->client ? malloc(sizeof(*post) + packet.len) :
					   NULL;
	bool async = http->config->async;
	int64_t expiry = clock_now() + time_left(expires_ms, WAIT_MAX);

	if (!post)
		return false;
	post->job = (struct http_job){
		.post = {
			.path = http->config->url.path,
			.request_id = async ? post->request_id : NULL,
			.callback = async ? http->config->callback : NULL,
			.packet = SPAN(post->packet, packet.len),
		},
		.expiry = expiry,
		.deadline = expiry + LATE_TIME,
		.leaving = post_leaving,
		.done = post_done,
	};
	post->http = http;
	post->call = call;
	uuid_format(post->request_id, id);
	memcpy(post->packet, packet.data, packet.len);
	call->transport = post;
	http_client_submit(http->client, &post->job);
	return true;
}

/*
 * A request that has left runs its course, so that its connection can be kept.
 */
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

struct link *http_link_new(struct dialer *dialer)
{
	static const struct link_ops ops = {
		.id_len = UUID_LEN,
		.new_id = op_new_id,
		.send = op_send,
		.cancel = op_cancel,
		.free = op_free,
	};
	const struct link_config *config = dialer->config;
	struct http_link *http = calloc(1, sizeof(*http));

	if (!http)
		return NULL;
	http->base = dialer->base;
	http->config = config;
	if (*config->url.host)
		http->client = http_client_new(dialer);
	if (link_init(&http->link, &ops) &&
	    (http->client || !*config->url.host))
		return &http->link;
	link_free(&http->link, NULL);
	return NULL;
}
