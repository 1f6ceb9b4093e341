// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include "multicast/client/linger.h"
#include "multicast/client/responder.h"

static void on_signal(int number UNUSED, short what UNUSED, void *stop)
{
	*(bool *)stop = true;
}

static void on_timeout(int fd UNUSED, short what UNUSED, void *ctx UNUSED)
{
}

void linger(struct mping *m, int64_t deadline)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGQUIT };
	struct event *timer = timer_new(m->c, on_timeout, NULL);
	struct event *signals[ARRAY_SIZE(numbers)];
	bool stop = false;

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		signals[i] = evsignal_new(m->c->base, numbers[i], on_signal,
					  &stop);
		if (!signals[i] || event_add(signals[i], NULL))
			die("cannot catch signals: %m");
	}
	while (!stop) {
		int64_t until = responder_needed_until(m);

		if (deadline && deadline < until)
			until = deadline;
		if (clock_now() >= until)
			break;
		timer_set(timer, until - clock_now());
		if (event_base_loop(m->c->base, EVLOOP_ONCE) < 0)
			break;
	}
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		event_free(signals[i]);
	event_free(timer);
}
