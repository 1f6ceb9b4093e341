/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The client core on a simulated clock, which jumps to each timer and arrives
 * late, so that timing is checked exactly and without waiting.
 */
#ifndef SELFTESTS_UNIT_SIMULATION_H
#define SELFTESTS_UNIT_SIMULATION_H

#include <event2/event.h>
#include <stdlib.h>
#include "lib/client/client.h"
#include "unit/capture.h"

#define START (1000 * SEC)
#define LATENESS (3 * MSEC)
#define SENDS_MAX 4096

static int64_t now, sent_at[SENDS_MAX];
static uint32_t ids[SENDS_MAX];
static size_t sends;
static int (*behave)(struct probe *probe);
static struct client_def def;
static struct client *c;
static bool two_channels;
static const char *output;

int64_t __wrap_clock_now(void);
int64_t __wrap_clock_wall(void);
int __wrap_event_add(struct event *ev, const struct timeval *delay);
int __real_event_add(struct event *ev, const struct timeval *delay);

int64_t __wrap_clock_now(void)
{
	return now;
}

/* Someone keeps setting the date back. */
int64_t __wrap_clock_wall(void)
{
	static int64_t wall = 2000000000 * SEC;

	return wall -= 3600 * SEC;
}

int __wrap_event_add(struct event *ev, const struct timeval *delay)
{
	if (delay && evutil_timerisset(delay))
		now += delay->tv_sec * SEC + delay->tv_usec * USEC + LATENESS;
	return __real_event_add(ev, delay ? &(struct timeval){ 0 } : NULL);
}

static int on_send(struct client *client UNUSED, struct probe *probe)
{
	if (sends == SENDS_MAX)
		abort();
	sent_at[sends] = now - START;
	ids[sends++] = probe->id;
	return behave(probe);
}

static int answer_as(struct probe *probe, struct reply reply)
{
	probe_reply(c, probe, &reply);
	return 0;
}

static int answer(struct probe *probe)
{
	now += 100 * USEC;
	return answer_as(probe, (struct reply){ .result = RESULT_UP });
}

static int ignore(struct probe *probe UNUSED)
{
	return 0;
}

static void begin(const char *options, int targets)
{
	static char line[128];
	char *argv[24] = { "client" }, name[16];
	int argc = 1;

	if (c)
		client_free(c);
	def = (struct client_def){ .usage.name = "client",
				   .features = ~0u,
				   .probe_size = 8,
				   .send = on_send };
	if (two_channels) {
		def.channels[0] = "first";
		def.channels[1] = "second";
		def.channel_statuses[0] = "one";
		def.channel_statuses[1] = "both";
	}
	for (char *word = strtok(strcpy(line, options), " "); word;
	     word = strtok(NULL, " "))
		argv[argc++] = word;
	now = START;
	sends = 0;
	c = client_new(&def, NULL, argc, argv);
	for (int i = 0; i < targets; i++) {
		sprintf(name, "t%d", i);
		client_add_target(c, name, NULL);
	}
}

static int run(int (*behaviour)(struct probe *probe))
{
	int code;

	behave = behaviour;
	capture_begin(stdout);
	code = client_run(c);
	output = capture_end(stdout);
	return code;
}

#endif
