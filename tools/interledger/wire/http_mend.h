/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libevent's HTTP server refuses a request whose chunks have extensions, which
 * RFC 9112 says to ignore. This takes them out before it reads them, in place:
 * "23;a=b" becomes "000023". It changes nothing else.
 */
#ifndef XECHO_ILP_HTTP_MEND_H
#define XECHO_ILP_HTTP_MEND_H

#include "lib/span.h"

/* Zeroed at the start of each request. */
struct http_mend {
	enum {
		MEND_HEAD,
		MEND_CHUNKS,
		MEND_DONE
	} state;
	bool chunked;
	uint64_t data_left; /* of the current chunk */
};

/*
 * Returns how many bytes it has finished with. The rest is an incomplete line,
 * which the caller must pass again, followed by the bytes that arrive next.
 */
size_t http_mend(struct http_mend *mend, uint8_t *bytes, size_t len);

#endif
