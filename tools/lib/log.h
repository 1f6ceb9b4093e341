/* SPDX-License-Identifier: GPL-2.0 */
/* A daemon's log: escaped lines on stderr, with priorities under systemd. */
#ifndef XECHO_LIB_LOG_H
#define XECHO_LIB_LOG_H

#include <syslog.h>
#include "lib/util.h"

extern bool log_verbose;

void log_line(int priority, const char *fmt, ...) PRINTF(2, 3);

/*
 * Logs a warning that a peer can trigger at will. At most ten a second are
 * logged, and the next one that gets through tells how many were dropped.
 */
void log_limited(const char *fmt, ...) PRINTF(1, 2);

#define log_error(...) log_line(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_INFO, __VA_ARGS__)

/* Only with -v; otherwise the arguments are not evaluated. */
#define log_debug(...)                                    \
	do {                                              \
		if (log_verbose)                          \
			log_line(LOG_DEBUG, __VA_ARGS__); \
	} while (0)

#endif
