// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include "lib/escape.h"

int error_set(struct error *err, const char *fmt, ...)
{
	struct error fresh;
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(fresh.text, sizeof(fresh.text), fmt, ap);
	va_end(ap);
	strcpy(err->text, fresh.text);
	return -1;
}

static PRINTF(1, 0) void vcomplain(const char *fmt, va_list ap)
{
	char text[1024], safe[ESCAPED_SIZE(sizeof(text))];

	vsnprintf(text, sizeof(text), fmt, ap);
	/* Keeps the order when both streams go to one place. */
	fflush(stdout);
	fprintf(stderr, "%s: %s\n", program_invocation_short_name,
		escape_text(safe, sizeof(safe), text, strlen(text)));
}

void complain(const char *fmt, ...)
{
	va_list ap;

	va_start(ap, fmt);
	vcomplain(fmt, ap);
	va_end(ap);
}

int (*fatal_hook)(const char *text);

void exit_fatally(const char *text)
{
	exit(fatal_hook ? fatal_hook(text) : EXIT_LOCAL);
}

void die(const char *fmt, ...)
{
	char text[1024];
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(text, sizeof(text), fmt, ap);
	va_end(ap);
	complain("%s", text);
	exit_fatally(text);
}

static void *must(void *memory)
{
	if (!memory)
		die("out of memory");
	return memory;
}

void *xcalloc(size_t count, size_t size)
{
	return must(calloc(count ?: 1, size ?: 1));
}

void *xreallocarray(void *old, size_t count, size_t size)
{
	return must(reallocarray(old, count ?: 1, size ?: 1));
}

void *xgrow(void *array, size_t count, size_t size)
{
	/*
	 * The capacity doubles, so the array is full only if @count is 0 or a
	 * power of two.
	 */
	if (count & (count - 1))
		return array;
	return xreallocarray(array, 2 * count ?: 1, size);
}

char *xasprintf(const char *fmt, ...)
{
	char *text;
	va_list ap;
	int len;

	va_start(ap, fmt);
	len = vasprintf(&text, fmt, ap);
	va_end(ap);
	return must(len < 0 ? NULL : text);
}

void random_bytes(void *buf, size_t len)
{
	for (size_t done = 0; done < len;) {
		ssize_t got = getrandom((char *)buf + done, len - done, 0);

		if (got >= 0)
			done += got;
		else if (errno != EINTR)
			die("cannot get random bytes: %m");
	}
}

static int64_t clock_read(clockid_t clock)
{
	struct timespec ts;

	clock_gettime(clock, &ts);
	return ts.tv_sec * SEC + ts.tv_nsec;
}

int64_t clock_now(void)
{
	return clock_read(CLOCK_MONOTONIC);
}

int64_t clock_wall(void)
{
	return clock_read(CLOCK_REALTIME);
}

struct timeval to_timeval(int64_t duration)
{
	int64_t us = duration > 0 ? (duration - 1) / USEC + 1 : 0;

	return (struct timeval){ us / 1000000, us % 1000000 };
}
