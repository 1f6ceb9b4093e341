// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <signal.h>
#include "isis/wait.h"

static const int ending_signals[] = { SIGINT, SIGTERM };
static struct event *signals[ARRAY_SIZE(ending_signals)];
static struct event_base *base;
static bool interrupted;

static void on_signal(evutil_socket_t number UNUSED, short what UNUSED,
		      void *ctx UNUSED)
{
	interrupted = true;
}

void wait_start(void)
{
	base = loop_new();
	/*
	 * SIGHUP reloads xecho's other daemons, so it must not kill this one.
	 */
	signal(SIGHUP, SIG_IGN);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		signals[i] = evsignal_new(base, ending_signals[i], on_signal,
					  NULL);
		if (!signals[i] || event_add(signals[i], NULL))
			die("cannot catch signals: %m");
	}
}

void wait_stop(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		event_free(signals[i]);
	event_base_free(base);
}

bool wait_interrupted(void)
{
	return interrupted;
}

static void on_event(evutil_socket_t fd UNUSED, short what, void *happened)
{
	*(short *)happened = what;
}

bool wait_readable(int fd, int64_t deadline)
{
	struct timeval timeout = to_timeval(deadline - clock_now());
	short happened = 0;
	struct event *event = event_new(base, fd, fd < 0 ? 0 : EV_READ,
					on_event, &happened);

	if (!event || event_add(event, &timeout))
		die("out of memory");
	while (!happened && !interrupted)
		if (event_base_loop(base, EVLOOP_ONCE) < 0)
			die("the event loop failed: %m");
	event_free(event);
	return happened & EV_READ;
}

void wait_a_while(int64_t duration)
{
	wait_readable(-1, clock_now() + duration);
}
