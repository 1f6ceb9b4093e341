/* SPDX-License-Identifier: GPL-2.0 */
/* The status line and headers of an HTTP/1 response, for the WebSocket handshake. */
#ifndef XECHO_ILP_HTTP_HEAD_H
#define XECHO_ILP_HTTP_HEAD_H

#include "lib/span.h"

/* It points into the bytes that it came from. */
struct http_head {
	int status;
	struct span fields;
	size_t len; /* up to the end of its empty line */
};

enum http_head_result {
	HTTP_HEAD_COMPLETE,
	HTTP_HEAD_PARTIAL,
	HTTP_HEAD_MALFORMED,
};

/* Reads one head from the start of @bytes. */
enum http_head_result http_head_decode(struct span bytes,
				       struct http_head *head);

/* The value of the first header with this name, or SPAN_NONE. */
struct span http_head_find(const struct http_head *head, const char *name);
/* Whether any header with this name lists @word. */
bool http_head_lists(const struct http_head *head, const char *name,
		     const char *word);

/* Whether a header's comma-separated value holds @word, in any case. */
bool http_list_has(struct span list, const char *word);

#endif
