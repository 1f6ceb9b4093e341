// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "interledger/wire/http_head.h"
#include "interledger/wire/http_mend.h"

static void take_header(struct http_mend *mend, const char *line, size_t len)
{
	static const char coding[] = "Transfer-Encoding:";

	if (!len)
		mend->state = mend->chunked ? MEND_CHUNKS : MEND_DONE;
	else if (len >= strlen(coding) &&
		 !strncasecmp(line, coding, strlen(coding)))
		mend->chunked = http_list_has(SPAN(line + strlen(coding),
						   len - strlen(coding)),
					      "chunked");
}

static void take_chunk_size(struct http_mend *mend, char *line, size_t len)
{
	size_t digits = 0, end;
	char size[17] = "";

	/* The line end that follows a chunk's data. */
	if (!len)
		return;
	while (digits < len && isxdigit((uint8_t)line[digits]))
		digits++;
	for (end = digits; end < len && isblank((uint8_t)line[end]); end++)
		;
	/* Whatever is malformed is left for libevent to refuse. */
	if (!digits || digits >= sizeof(size) || memchr(line, '\r', len) ||
	    (end < len && line[end] != ';')) {
		mend->state = MEND_DONE;
		return;
	}
	memcpy(size, line, digits);
	memset(line, '0', len - digits);
	memcpy(line + len - digits, size, digits);
	mend->data_left = strtoull(size, NULL, 16);
	if (!mend->data_left)
		mend->state = MEND_DONE;
}

/* Returns the length of the line with its end, or 0 if that has yet to come. */
static size_t take_line(struct http_mend *mend, char *line, size_t available)
{
	const char *newline = memchr(line, '\n', available);
	size_t len;

	if (!newline)
		return 0;
	len = newline - line;
	len -= len && line[len - 1] == '\r';
	if (mend->state == MEND_HEAD)
		take_header(mend, line, len);
	else
		take_chunk_size(mend, line, len);
	return newline + 1 - line;
}

size_t http_mend(struct http_mend *mend, uint8_t *bytes, size_t len)
{
	size_t done = 0, step = 1;

	for (; step && done < len && mend->state != MEND_DONE; done += step) {
		step = len - done;
		if (!mend->data_left) {
			step = take_line(mend, (char *)bytes + done, step);
			continue;
		}
		if (step > mend->data_left)
			step = mend->data_left;
		mend->data_left -= step;
	}
	return mend->state == MEND_DONE ? len : done;
}
