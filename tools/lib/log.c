// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include "lib/bucket.h"
#include "lib/escape.h"
#include "lib/log.h"

#define LIMITED_PER_SECOND 10

bool log_verbose;

/*
 * A process inherits JOURNAL_STREAM even if its stderr is redirected, so check
 * that the variable names the file that stderr really is.
 */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat st;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &st))
		return false;
	sprintf(ours, "%ju:%ju", (uintmax_t)st.st_dev, (uintmax_t)st.st_ino);
	return !strcmp(stream, ours);
}

static PRINTF(2, 0) void log_va(int priority, const char *fmt, va_list ap)
{
	char text[1024], safe[ESCAPED_SIZE(sizeof(text))];
	int saved = errno;

	vsnprintf(text, sizeof(text), fmt, ap);
	escape_text(safe, sizeof(safe), text, strlen(text));
	if (stderr_is_journal())
		fprintf(stderr, "<%d>%s\n", priority, safe);
	else
		fprintf(stderr, "%s: %s\n", program_invocation_short_name,
			safe);
	errno = saved;
}

void log_line(int priority, const char *fmt, ...)
{
	va_list ap;

	va_start(ap, fmt);
	log_va(priority, fmt, ap);
	va_end(ap);
}

void log_limited(const char *fmt, ...)
{
	struct rate rate = rate_make(LIMITED_PER_SECOND, SEC,
				     LIMITED_PER_SECOND);
	static struct bucket bucket;
	static uint64_t dropped;
	va_list ap;

	if (!bucket_take(&bucket, &rate, clock_now())) {
		dropped++;
		return;
	}
	if (dropped)
		log_warning("%" PRIu64 " messages were not logged", dropped);
	dropped = 0;
	va_start(ap, fmt);
	log_va(LOG_WARNING, fmt, ap);
	va_end(ap);
}
