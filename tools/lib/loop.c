// SPDX-License-Identifier: GPL-2.0
/* loop_new() of util.h. It is apart so that only its users link libevent. */
#include <event2/event.h>
#include <signal.h>
#include "lib/util.h"

struct event_base *loop_new(void)
{
	struct event_config *config = event_config_new();
	struct event_base *base;

	if (!config)
		die("out of memory");
	/* The default clock ticks every few milliseconds: too coarse to pace. */
	event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER |
					      EVENT_BASE_FLAG_NO_CACHE_TIME |
					      EVENT_BASE_FLAG_NOLOCK);
	/*
	 * Changes to the epoll set wait for the end of the turn, so that those
	 * that cancel out cost nothing. This is safe as long as no watched
	 * descriptor is closed while a duplicate of it stays open.
	 */
	event_config_set_flag(config, EVENT_BASE_FLAG_EPOLL_USE_CHANGELIST);
	base = event_base_new_with_config(config);
	event_config_free(config);
	if (!base)
		die("cannot start the event loop: %m");
	signal(SIGPIPE, SIG_IGN);
	return base;
}
