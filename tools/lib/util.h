/* SPDX-License-Identifier: GPL-2.0 */
/* What every tool needs: errors as text, the clock, memory and randomness. */
#ifndef XECHO_LIB_UTIL_H
#define XECHO_LIB_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/time.h>
#include <time.h>

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define PRINTF(fmt, args) __attribute__((format(printf, fmt, args)))
#define UNUSED __attribute__((unused))
#define container_of(ptr, type, member) \
	((type *)((char *)(ptr)-offsetof(type, member)))

/* Every time and duration is an int64_t of nanoseconds. */
#define USEC INT64_C(1000)
#define MSEC INT64_C(1000000)
#define SEC INT64_C(1000000000)

/* Every tool's exit code for a usage or local error. */
#define EXIT_LOCAL 2

/* Why something failed. Not yet escaped: show it with die() or log_error(). */
struct error {
	char text[512];
};

/* Returns -1, for "return error_set(...)". Arguments may point into @err. */
int error_set(struct error *err, const char *fmt, ...) PRINTF(2, 3);

/* Prints "PROGRAM: message", escaped, on stderr; die() then exits with 2. */
void complain(const char *fmt, ...) PRINTF(1, 2);
_Noreturn void die(const char *fmt, ...) PRINTF(1, 2);

/* If set, it is told of a fatal error, and returns the exit code to use. */
extern int (*fatal_hook)(const char *text);
/* Exits after an error that has been shown. */
_Noreturn void exit_fatally(const char *text);

/* These die when memory runs out, so a server uses them only to start. */
void *xcalloc(size_t count, size_t size);
void *xreallocarray(void *old, size_t count, size_t size);
/*
 * Makes room for one more item in an array that holds @count. The capacity is
 * implied by @count, so only xgrow() may have allocated the array.
 */
void *xgrow(void *array, size_t count, size_t size);
char *xasprintf(const char *fmt, ...) PRINTF(1, 2);

/* Unpredictable bytes from the kernel. */
void random_bytes(void *buf, size_t len);

int64_t clock_now(void); /* CLOCK_MONOTONIC */
int64_t clock_wall(void); /* CLOCK_REALTIME */

/* For libevent's timers. Rounds up, and takes a negative time as zero. */
struct timeval to_timeval(int64_t duration);

struct event_base;

/* An event loop with precise timers, in which SIGPIPE is ignored. */
struct event_base *loop_new(void);

#endif
