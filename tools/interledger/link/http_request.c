// SPDX-License-Identifier: GPL-2.0
#include <event2/buffer.h>
#include <event2/http.h>
#include <event2/http_struct.h>
#include <event2/keyvalq_struct.h>
#include <stdio.h>
#include <strings.h>

#include "interledger/wire/http_head.h"
#include "interledger/link/http_request.h"

/* Some clients end a body with a line end that they do not count. */
static void skip_empty_lines(struct http_input *input)
{
	char byte;

	while (!input->begun &&
	       evbuffer_copyout(input->buffer, &byte, 1) == 1) {
		input->begun = byte != '\r' && byte != '\n';
		if (!input->begun)
			evbuffer_drain(input->buffer, 1);
	}
}

static void mend_input(struct http_input *input, size_t added)
{
	uint8_t *bytes;
	size_t len;

	if (input->mend.state == MEND_DONE)
		return;
	skip_empty_lines(input);
	len = evbuffer_get_length(input->buffer);
	bytes = evbuffer_pullup(input->buffer, -1);
	input->unseen += added;
	if (input->unseen > len)
		input->unseen = len;
	if (bytes)
		input->unseen -= http_mend(&input->mend,
					   bytes + len - input->unseen,
					   input->unseen);
}

static void on_input(struct evbuffer *buffer UNUSED,
		     const struct evbuffer_cb_info *change, void *input)
{
	if (change->n_added)
		mend_input(input, change->n_added);
}

void http_input_start(struct http_input *input, struct evbuffer *buffer)
{
	*input = (struct http_input){ .buffer = buffer };
	evbuffer_add_cb(buffer, on_input, input);
}

void http_input_next(struct http_input *input)
{
	*input = (struct http_input){ .buffer = input->buffer };
	mend_input(input, evbuffer_get_length(input->buffer));
}

void http_input_stop(struct http_input *input)
{
	if (input->buffer)
		evbuffer_remove_cb(input->buffer, on_input, input);
	input->buffer = NULL;
}

struct span http_body(struct evhttp_request *request)
{
	struct evbuffer *body = evhttp_request_get_input_buffer(request);
	const uint8_t *data = evbuffer_pullup(body, -1);

	return data ? SPAN(data, evbuffer_get_length(body)) : span_of("");
}

const char *http_header(struct evhttp_request *request, const char *name)
{
	const char *value =
		evhttp_find_header(evhttp_request_get_input_headers(request),
				   name);

	/* libevent skips spaces before a value, but not tabs. */
	return value ? value + strspn(value, " \t") : NULL;
}

bool http_header_lists(struct evhttp_request *request, const char *name,
		       const char *word)
{
	const struct evkeyval *header =
		evhttp_request_get_input_headers(request)->tqh_first;

	for (; header; header = header->next.tqe_next)
		if (!strcasecmp(header->key, name) &&
		    http_list_has(span_of(header->value), word))
			return true;
	return false;
}

bool http_add_header(struct evhttp_request *request, const char *name,
		     const char *value)
{
	return !evhttp_add_header(evhttp_request_get_output_headers(request),
				  name, value);
}

/*
 * libevent misses "close" in a list. It also takes a request for a whole URL as
 * one to a proxy, and then closes the connection without having said so.
 */
static void settle_persistence(struct evhttp_request *request)
{
	struct evkeyvalq *ours = evhttp_request_get_output_headers(request);

	request->flags &= ~EVHTTP_PROXY_REQUEST;
	if (!http_header_lists(request, "Connection", "close") &&
	    !evhttp_find_header(ours, "Connection"))
		return;
	/*
	 * Otherwise libevent adds "keep-alive" for an HTTP/1.0 client that
	 * asked for it.
	 */
	while (!evhttp_remove_header(evhttp_request_get_input_headers(request),
				     "Connection"))
		;
	evhttp_remove_header(ours, "Connection");
	http_add_header(request, "Connection", "close");
}

void http_respond(struct evhttp_request *request, int status, struct span body)
{
	char length[24];

	settle_persistence(request);
	/*
	 * libevent gives an HTTP/1.0 client no length, and closes TLS without
	 * notice, which such a client must take for a truncated body.
	 */
	sprintf(length, "%zu", body.len);
	http_add_header(request, "Content-Length", length);
	if (body.len && evhttp_request_get_command(request) != EVHTTP_REQ_HEAD)
		evbuffer_add(evhttp_request_get_output_buffer(request),
			     body.data, body.len);
	evhttp_send_reply(request, status, NULL, NULL);
}
