// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <signal.h>
#include "icn/daemon/config.h"
#include "icn/daemon/counters.h"
#include "icn/daemon/pit.h"
#include "icn/daemon/rib.h"
#include "icn/daemon/store.h"
#include "icn/daemon/tally.h"
#include "lib/log.h"

static struct event *report_signal;

static void report(evutil_socket_t signal UNUSED, short what UNUSED,
		   void *ctx UNUSED)
{
	const struct {
		const char *name;
		uint64_t value;
	} values[] = {
		{ "interests", counters.interests },
		{ "data", counters.data },
		{ "nacks", counters.nacks },
		{ "malformed", counters.malformed },
		{ "forwarded", counters.forwarded },
		{ "aggregated", counters.aggregated },
		{ "store-hits", counters.store_hits },
		{ "echo-replies", counters.echo_replies },
		{ "nacks-sent", counters.nacks_sent },
		{ "expired", counters.expired },
		{ "unsolicited", counters.unsolicited },
		{ "refused", counters.refused },
		{ "unsent", counters.unsent },
		{ "faces", faces_count() },
		{ "prefixes", prefixes_count(config->fib) },
		{ "app-prefixes", prefixes_count(rib) },
		{ "pit", pit_count() },
		{ "pit-bytes", pit_bytes() },
		{ "store", store_count() },
		{ "store-bytes", store_bytes() },
	};
	char line[ARRAY_SIZE(values) * 40], *end = line;

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		end += sprintf(end, " %s=%" PRIu64, values[i].name,
			       values[i].value);
	log_info("counters:%s", line);
}

void tally_start(struct event_base *base)
{
	report_signal = evsignal_new(base, SIGUSR1, report, NULL);
	if (!report_signal || evsignal_add(report_signal, NULL))
		die("cannot handle SIGUSR1");
}

void tally_stop(void)
{
	event_free(report_signal);
}
