// SPDX-License-Identifier: GPL-2.0
/*
 * The client core on a simulated clock, which jumps to each timer and arrives
 * late, so that timing is checked exactly and without waiting.
 */
#include <errno.h>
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
	char *argv[16] = { "client" }, name[16];
	int argc = 1;

	if (c)
		client_free(c);
	def = (struct client_def){ .usage.name = "client",
				   .features = ~0u,
				   .probe_size = 8,
				   .send = on_send };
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

TEST(no_drift_and_no_heed_to_the_date)
{
	begin("-c 1000 -i 0.5 -q", 1);
	CHECK_EQ(run(answer), 0);
	CHECK_EQ(sends, 1000);
	CHECK_EQ(sent_at[999], 999 * 500 * MSEC + LATENESS);
	CHECK_HAS(output, "min/avg/max/mdev = 0.100/0.100/0.100/0.000 ms");
}

static int stall_once(struct probe *probe)
{
	now += probe->seq == 2 ? 10500 * MSEC : 0;
	return answer(probe);
}

TEST(a_stall_is_followed_by_no_burst)
{
	begin("-c 5", 1);
	CHECK_EQ(run(stall_once), 0);
	CHECK_EQ(sent_at[3], 12 * SEC + LATENESS);
	CHECK_EQ(sent_at[4], 13 * SEC + LATENESS);
}

TEST(a_sweep_keeps_its_pace)
{
	begin("-c 2", 2000);
	def.rate = 800;
	CHECK_EQ(run(ignore), 1);
	CHECK_EQ(sends, 4000);
	for (size_t i = 0; i + 810 < sends; i++)
		CHECK(sent_at[i + 810] - sent_at[i] >= SEC);
	CHECK(sent_at[3999] <= 5 * SEC);
}

TEST(the_deadline_and_the_count_both_end_a_run)
{
	begin("-w 9.5", 1);
	CHECK_EQ(run(ignore), 1);
	CHECK_EQ(sends, 10);
	begin("-w 9.5 -c 2", 1);
	CHECK_EQ(run(ignore), 1);
	CHECK_EQ(sends, 2);
	CHECK_EQ(now - START, 3 * SEC + 2 * LATENESS);
}

TEST(a_flood_waits_for_the_answer_or_ten_milliseconds)
{
	begin("-f -c 200", 1);
	run(answer);
	CHECK_EQ(sent_at[199], 199 * 100 * USEC);
	begin("-f -c 2", 1);
	run(ignore);
	CHECK_EQ(sent_at[1], 10 * MSEC + LATENESS);
	begin("-f -c 2", 1);
	c->opt.lockstep = true;
	run(ignore);
	CHECK_EQ(sent_at[1], 2 * SEC + LATENESS);
}

static int ignore_the_first(struct probe *probe)
{
	return probe->seq == 1 ? 0 : answer(probe);
}

TEST(an_id_in_flight_is_not_used_again)
{
	begin("-f -c 6", 1);
	c->id_bits = 2;
	run(ignore_the_first);
	CHECK_MEM(ids, ((uint32_t[]){ 1, 2, 3, 0, 2, 3 }), 6 * sizeof(*ids));
	begin("-f -c 5", 1);
	c->id_bits = 2;
	run(ignore);
	CHECK_EQ(sent_at[4], 2 * SEC + LATENESS);
}

static int answer_by_name(struct probe *probe)
{
	enum result result = probe->target->name[0] - '0';

	if (result == RESULT_SILENT || result == RESULT_LOCAL)
		return result == RESULT_LOCAL ? -ENETDOWN : 0;
	return answer_as(probe, (struct reply){ .result = result });
}

TEST(the_worst_target_decides)
{
	static const char *const worse[] = { "0", "3", "4", "1", "2" };

	for (size_t i = 0; i < ARRAY_SIZE(worse); i++) {
		begin("-c 1", 0);
		for (size_t j = i + 1; j--;)
			client_add_target(c, worse[j], NULL);
		CHECK_EQ(run(answer_by_name), worse[i][0] - '0');
	}
}

static int answer_out_of_order(struct probe *probe)
{
	if (probe->seq == 2) {
		answer_as(probe, (struct reply){ .result = RESULT_DOWN });
		answer(probe_find(c, 1));
	}
	return 0;
}

TEST(the_newest_answered_probe_decides)
{
	begin("-c 3 -W 0.5", 1);
	CHECK_EQ(run(answer_out_of_order), 3);
	CHECK_HAS(output, " (late)\n");
	CHECK_HAS(output, "3 sent, 2 received");
}

static int fail_then_answer(struct probe *probe)
{
	answer_as(probe,
		  (struct reply){ .result = RESULT_ERROR, .failed = true });
	answer_as(probe,
		  (struct reply){ .result = RESULT_ERROR, .failed = true });
	return probe->seq == 1 ? answer(probe) : 0;
}

TEST(an_error_is_not_a_reply)
{
	begin("-c 2", 1);
	CHECK_EQ(run(fail_then_answer), 4);
	CHECK_HAS(output,
		  "2 sent, 1 received, 50% loss, 2 duplicates, 2 errors\n");
}

static int balk(struct probe *probe)
{
	if (sends == 4)
		client_stop(c);
	return sends == 1 ? -EAGAIN : sends == 4 ? -ECANCELED : answer(probe);
}

TEST(a_send_that_is_put_off_or_cancelled_does_not_count)
{
	begin("-c 9", 1);
	CHECK_EQ(run(balk), 0);
	CHECK(ids[0] == 1 && ids[1] == 1);
	CHECK_HAS(output, "\n2 sent, 2 received");
}

static int find_a_path(struct probe *probe)
{
	memcpy(probe->data, "nonce", 5);
	if (sends == 1) {
		probe->target->stopped = true;
		client_add_target(c, "path", NULL);
	}
	return answer(probe_find_key(c, "nonce", 5));
}

TEST(targets_come_and_go_during_a_run)
{
	begin("-c 2", 1);
	CHECK_EQ(run(find_a_path), 0);
	CHECK_HAS(output, "--- t0 ---\n1 sent, 1 received");
	CHECK_HAS(output, "--- path ---\n2 sent, 2 received");
}

static int extend_the_first(struct probe *probe)
{
	if (probe->seq == 1)
		probe_extend(c, probe, 10 * SEC);
	return 0;
}

TEST(a_timeout_can_be_extended)
{
	begin("-c 2", 1);
	run(extend_the_first);
	CHECK_HAS(output, "no answer seq=2\nno answer seq=1\n");
}

TEST(a_paused_run_sends_nothing_and_meets_its_deadline)
{
	begin("-w 5", 1);
	client_pause(c);
	CHECK_EQ(run(answer), 1);
	CHECK_EQ(sends, 0);
}
