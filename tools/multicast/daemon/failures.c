// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include "lib/log.h"
#include "multicast/daemon/failures.h"

#define QUIET_TIME (60 * SEC)
/* More than Linux has. */
#define ERRNOS 256

static struct kind {
	int64_t quiet_until;
	uint64_t unlogged;
} kinds[2][ERRNOS];

void failures_log(const union ip_addr *to, int error, void *ctx UNUSED)
{
	struct kind *kind = &kinds[ip_is_unicast(to)][error % ERRNOS];
	char text[ADDR_TEXT_SIZE], more[64] = "";
	int64_t now = clock_now();

	if (now < kind->quiet_until && !log_verbose) {
		kind->unlogged++;
		return;
	}
	if (kind->unlogged)
		snprintf(more, sizeof(more),
			 " (and %" PRIu64 " like it since the last report)",
			 kind->unlogged);
	*kind = (struct kind){ .quiet_until = now + QUIET_TIME };
	log_limited("cannot send to %s: %s%s", format_ip(text, to),
		    strerror(error), more);
}
