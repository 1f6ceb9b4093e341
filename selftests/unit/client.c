// SPDX-License-Identifier: GPL-2.0
/* When the client core sends, and how it counts. */
#include <errno.h>
#include "unit/simulation.h"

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
	def.features &= ~CLIENT_SWEEP;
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

static int answer_the_one_before(struct probe *probe)
{
	return probe->seq > 1 ? answer(probe_find(c, probe->id - 1)) : 0;
}

TEST(a_probe_in_flight_at_the_deadline_is_pending)
{
	begin("-q -w 4.5", 1);
	CHECK_EQ(run(answer_the_one_before), 0);
	CHECK_HAS(output, "5 sent, 4 received, 0% loss, 1 pending\n");
	begin("-q -w 4.5", 1);
	CHECK_EQ(run(ignore), 1);
	CHECK_HAS(output, "5 sent, 0 received, 100% loss, 2 pending\n");
	begin("-w 0.5 --rate 1", 2);
	CHECK_EQ(run(ignore), 1);
	CHECK_HAS(output, "t0         1     0     -         -  pending\n"
			  "t1         0     0     -         -  not probed\n\n"
			  "2 targets: 2 not yet known\n"
			  "1 sent, 0 received, 1 pending\n");
}

static int answer_only_the_first(struct probe *probe)
{
	return probe->seq == 1 ? answer(probe) : 0;
}

TEST(a_little_loss_is_not_none_and_much_is_not_all)
{
	begin("-c 300", 2);
	run(ignore_the_first);
	CHECK_HAS(output, "300   299  0.3% ");
	begin("-c 2000", 2);
	run(ignore_the_first);
	CHECK_HAS(output, "2000  1999 <0.1% ");
	begin("-c 300", 2);
	run(answer_only_the_first);
	CHECK_HAS(output, "300     1 99.7% ");
}

/* A link that takes one probe a second. */
static int trickle(struct probe *probe)
{
	static int64_t free_at;

	sends = 0;
	if (now < free_at)
		return -ENOBUFS;
	free_at = now + SEC;
	return answer(probe);
}

TEST(a_full_queue_is_waited_for_as_long_as_it_moves)
{
	begin("-c 2", 10);
	CHECK_EQ(run(trickle), 0);
	CHECK_HAS(output, "10 targets: 10 up\n20 sent, 20 received, 0% loss\n");
}

static int64_t last_answer;

static int jam_the_first(struct probe *probe)
{
	sends = 0;
	if (probe->target == c->targets[0])
		return -ENOBUFS;
	last_answer = now - START;
	return answer(probe);
}

TEST(a_stuck_queue_is_an_error_that_holds_up_no_other_target)
{
	begin("-c 3", 2);
	CHECK_EQ(run(jam_the_first), 2);
	CHECK_HAS(output, "t0         3     0  100%         -  cannot send\n"
			  "t1         3     3    0%");
	CHECK_EQ(last_answer / SEC, 2);
}

static bool is_first_two(struct target *t)
{
	return t->name[1] < '2';
}

static int drop_in_mid_round(struct probe *probe)
{
	if (probe->target->name[1] == '0')
		return -ENOBUFS;
	if (probe->target->name[1] == '1')
		return 0;
	if (c->target_count == 4)
		client_drop_targets(c, is_first_two);
	return answer(probe);
}

TEST(dropped_targets_take_their_probes_along_and_skip_no_other)
{
	begin("-c 1", 4);
	CHECK_EQ(run(drop_in_mid_round), 0);
	CHECK_HAS(output, "2 targets: 2 up\n2 sent, 2 received, 0% loss\n");
}

static int jam_beside_a_trickle(struct probe *probe)
{
	static bool refused;

	sends = 0;
	if (probe->target == c->targets[0])
		return probe->seq == 1 ? answer(probe) : -ENOBUFS;
	refused = !refused;
	return refused ? -ENOBUFS : answer(probe);
}

TEST(a_queue_that_moves_does_not_hide_one_that_is_stuck)
{
	begin("--watch -w 40", 2);
	CHECK_EQ(run(jam_beside_a_trickle), 2);
	CHECK_HAS(output, "2 targets: 1 up, 1 not sent\n");
}

static int repeat_the_first(struct probe *probe)
{
	if (sends == 2)
		probe_repeat(c, probe_find(c, ids[0]));
	return sends == 1 ? 0 : answer(probe);
}

TEST(a_probe_that_is_taken_back_is_sent_again_and_counts_once)
{
	begin("-c 1", 2);
	CHECK_EQ(run(repeat_the_first), 0);
	CHECK_HAS(output, "2 targets: 2 up\n2 sent, 2 received, 0% loss\n");
}
