/* SPDX-License-Identifier: GPL-2.0 */
/* A request that libevent's HTTP server has read, and the headers of its answer. */
#ifndef XECHO_ILP_HTTP_REQUEST_H
#define XECHO_ILP_HTTP_REQUEST_H

#include <event2/http.h>

#include "interledger/wire/http_mend.h"

/* Mends a connection's input, so that libevent takes every lawful request. */
struct http_input {
	struct evbuffer *buffer;
	struct http_mend mend;
	size_t unseen; /* bytes at the end of @buffer, not yet mended */
	bool begun;
};

/* If memory runs out, libevent gets the input as it is. */
void http_input_start(struct http_input *input, struct evbuffer *buffer);
/* libevent has taken a request, so what is left in the buffer begins the next. */
void http_input_next(struct http_input *input);
/* Does nothing if @input is zeroed or already stopped. */
void http_input_stop(struct http_input *input);

struct span http_body(struct evhttp_request *request);
/* The first header with this name, or NULL. */
const char *http_header(struct evhttp_request *request, const char *name);
/* Whether any header with this name lists @word. */
bool http_header_lists(struct evhttp_request *request, const char *name,
		       const char *word);

/* Adds a header to the response. */
bool http_add_header(struct evhttp_request *request, const char *name,
		     const char *value);
/* Sends the response. Afterwards @request belongs to libevent. */
void http_respond(struct evhttp_request *request, int status, struct span body);

#endif
