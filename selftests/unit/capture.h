/* SPDX-License-Identifier: GPL-2.0 */
/* Collects what is written to stdout or stderr, one stream at a time. */
#ifndef SELFTESTS_UNIT_CAPTURE_H
#define SELFTESTS_UNIT_CAPTURE_H

#include <sys/mman.h>
#include <unistd.h>
#include "lib/ktap.h"

#define CHECK_HAS(text, part)                                    \
	do {                                                     \
		if (!strstr(text, part))                         \
			FAIL("no \"%s\" in \"%s\"", part, text); \
	} while (0)

static int capture_saved;

static inline void capture_begin(FILE *stream)
{
	int fd = memfd_create("capture", 0);

	fflush(stream);
	capture_saved = dup(fileno(stream));
	dup2(fd, fileno(stream));
	close(fd);
}

/* The text lasts until the next call. */
static inline const char *capture_end(FILE *stream)
{
	static char text[16384];
	ssize_t len;

	fflush(stream);
	len = pread(fileno(stream), text, sizeof(text) - 1, 0);
	text[len < 0 ? 0 : len] = '\0';
	dup2(capture_saved, fileno(stream));
	close(capture_saved);
	return text;
}

#endif
