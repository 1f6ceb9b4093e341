// SPDX-License-Identifier: GPL-2.0
/* The states of a watch, the thresholds and --nagios, on the simulated clock. */
#include <errno.h>
#include "lib/client/private.h"
#include "unit/simulation.h"

/*
 * The fate of each probe in turn: u and d are answered up and down, s is answered
 * up after 50 ms, x is lost, e draws an ICMP error and l cannot be sent. With two
 * channels, u is answered on the first and m on both.
 */
static const char *script;

static int follow_script(struct probe *probe)
{
	struct reply error = { .result = RESULT_SILENT, .failed = true };

	switch (script[sends - 1]) {
	case 's':
		now += 50 * MSEC;
		return answer_as(probe, (struct reply){ 0 });
	case 'm':
		answer(probe);
		return answer_as(probe, (struct reply){ .channel = 1 });
	case 'u':
		return answer(probe);
	case 'd':
		return answer_as(probe,
				 (struct reply){ .result = RESULT_DOWN });
	case 'e':
		return answer_as(probe, error);
	case 'l':
		return -ENETUNREACH;
	default:
		return ignore(probe);
	}
}

static int play(const char *options, int targets, const char *fates)
{
	char line[128];

	sprintf(line, "-W 0.5 -c %zu %s", strlen(fates) / targets, options);
	two_channels = strchr(fates, 'm');
	begin(line, targets);
	two_channels = false;
	script = fates;
	return run(follow_script);
}

/* The states that the log shows, with a comma after each. */
static const char *logged(void)
{
	static char states[256];
	char *end = states;

	*end = '\0';
	for (const char *at = output; !strncmp(at, "t0: ", 4);
	     at = strchr(at, '\n') + 1) {
		size_t len = strcspn(at + 4, "(\n");

		end += sprintf(end, "%.*s,", (int)len - (at[4 + len] == '('),
			       at + 4);
	}
	return states;
}

TEST(the_log_the_summary_and_the_exit_code_agree)
{
	static const struct {
		const char *options, *fates, *log, *summary;
		int code;
	} runs[] = {
		{ "", "uuxx", "up,no answer,", "state: no answer\n", 1 },
		{ "", "uexe", "up,no answer,", "state: no answer\n", 1 },
		{ "", "uxd", "up,no answer,down,", "state: down\n", 3 },
		{ "", "ull", "up,cannot send,", "state: cannot send\n", 2 },
		{ "", "lxu", "cannot send,no answer,up,", "state: up\n", 0 },
		{ "--down-after 3", "uxxuxex", "up,no answer,",
		  "state: no answer\n", 1 },
		{ "--down-after 3", "uxxulx", "up,", "state: up\n", 0 },
		{ "--down-after 3", "ullx", "up,", "state: up\n", 0 },
		{ "--down-after 2", "ulxl", "up,cannot send,",
		  "state: cannot send\n", 2 },
		{ "--max-loss 5", "ullu", "up,cannot send,up,",
		  "4 sent, 2 received, 0% loss, 2 errors\n", 0 },
		{ "--down-after 3", "udu", "up,down,up,", "state: up\n", 0 },
		{ "--down-after 3", "xx", "", "state: pending\n", 1 },
		{ "--down-after 9 --max-loss 25", "uuuxx", "up,too much loss,",
		  "state: too much loss\n", 3 },
		{ "--max-rtt 20ms", "usuu", "up,too slow,up,", "state: up\n",
		  0 },
		{ "", "umuxm", "one,both,one,no answer,both,", "state: both\n",
		  0 },
		{ "", "mmu", "both,one,", "state: one\n", 3 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(runs); i++) {
		char options[64];

		sprintf(options, "--watch %s", runs[i].options);
		CHECK_EQ(play(options, 1, runs[i].fates), runs[i].code);
		CHECK_STR(logged(), runs[i].log);
		CHECK_HAS(output, runs[i].summary);
	}
	CHECK_EQ(play("--watch --prometheus", 1, "uux"), 1);
	CHECK_HAS(output, "xecho_target_up{tool=\"client\",target=\"t0\"} 0\n");
	CHECK_EQ(play("--watch", 2, "uuxu"), 1);
	CHECK_HAS(output, "2 targets: 1 up, 1 silent\n");
}

TEST(outside_a_watch_the_last_answer_still_decides)
{
	CHECK_EQ(play("", 1, "uxx"), 0);
	CHECK_EQ(play("", 1, "ull"), 0);
	CHECK_HAS(output, "3 sent, 1 received, 66.6667% loss, 2 errors\n");
	CHECK_EQ(play("", 1, "lx"), 1);
}

static uint64_t last_delivered;

/* Each answer takes three intervals, which is six timeouts. */
static int answer_late(struct probe *probe)
{
	if (probe->seq > 3 && probe->seq - 3 <= last_delivered)
		answer(probe_find(c, probe->id - 3));
	return 0;
}

TEST(a_path_slower_than_the_timeout_does_not_flap)
{
	last_delivered = 100;
	begin("--watch -W 0.5 -w 20.5", 1);
	CHECK_EQ(run(answer_late), 0);
	CHECK_STR(logged(), "no answer,up,");
	CHECK_HAS(output, "21 sent, 18 received, 0% loss, 3 pending\n");
	last_delivered = 10;
	begin("--watch -W 0.5 -w 20.5", 1);
	CHECK_EQ(run(answer_late), 1);
	CHECK_STR(logged(), "no answer,up,no answer,");
}

static int fail_before_an_older_answer(struct probe *probe)
{
	if (probe->seq == 2) {
		answer_as(probe, (struct reply){ .result = RESULT_SILENT,
						 .failed = true });
		answer(probe_find(c, 1));
	}
	return 0;
}

TEST(an_older_answer_does_not_undo_a_newer_error)
{
	begin("--watch -c 2", 1);
	CHECK_EQ(run(fail_before_an_older_answer), 1);
	CHECK_STR(logged(), "no answer,");
}

TEST(until_waits_for_every_target)
{
	CHECK_EQ(play("--until up", 2,
		      "xdud"
		      "duuu"
		      "uu"),
		 0);
	CHECK_EQ(sends, 7);
	CHECK_EQ(play("--until down", 1, "uldu"), 0);
	CHECK_EQ(sends, 3);
	CHECK_EQ(play("--until down --down-after 2", 1, "uxuxxu"), 0);
	CHECK_EQ(sends, 5);
	CHECK_EQ(play("--until down", 1, "uu"), 1);
	CHECK_EQ(play("--until up", 1, "xd"), 3);
}

TEST(thresholds_decide_the_exit_code)
{
	CHECK_EQ(play("--max-loss 30", 1, "xxxuuuuuuu"), 0);
	CHECK_EQ(play("--max-loss 29.9%", 1, "xxxuuuuuuu"), 3);
	CHECK_HAS(output, "state: too much loss\n");
	CHECK_EQ(play("--max-loss 0", 1, "uu"), 0);
	CHECK_EQ(play("--max-loss 0", 1, "xx"), 1);
	CHECK_EQ(play("--max-rtt 50ms", 1, "ss"), 0);
	CHECK_EQ(play("--max-rtt 49ms", 2, "usus"), 3);
	CHECK_HAS(output, "50.000  too slow\n\n2 targets: 1 up, 1 down\n");
}

TEST(up_and_down_filter_only_the_rows)
{
	CHECK_EQ(play("--up", 3, "udx"), 1);
	CHECK_HAS(output,
		  "STATE\nt0         1     1    0%     0.100  up\n\n3 targets");
	CHECK_EQ(play("--down -j", 3, "udx"), 1);
	CHECK(!strstr(output, "\"t0\",\"result\""));
	CHECK_HAS(output, "\"t1\",\"result\":\"down\"");
	CHECK_HAS(output, "\"t2\",\"result\":\"silent\"");
}

TEST(a_reply_from_one_target_overtakes_none_of_another)
{
	play("-w 0.1", 2, "um");
	CHECK_EQ(c->targets[0]->stats[1].pending, 1);
}

TEST(a_nagios_line)
{
	CHECK_EQ(play("--nagios --warn-rtt 0.1 --max-rtt 0.5 --max-loss 60", 1,
		      "sx"),
		 0);
	CHECK_STR(
		output,
		"CLIENT OK - t0: up, 50% loss, rtt 50.000 ms | rta=50.000ms;100.000;500.000;0"
		" pl=50.000%;;60.000;0;100 up=1;;;0;1\n");
	CHECK_EQ(play("--nagios --warn-loss 10 --max-loss 60", 1, "sx"), 1);
	CHECK_HAS(output, "CLIENT WARNING - t0: too much loss, ");
	CHECK_EQ(play("--nagios --warn-loss 10 --max-loss 20", 1, "sx"), 2);
	CHECK_EQ(play("--nagios", 1, "x"), 2);
	CHECK_HAS(
		output,
		"CRITICAL - t0: no answer, 100% loss | rta=U;;;0 pl=100.000%");
	CHECK_EQ(play("--nagios", 1, "l"), 3);
	CHECK_EQ(play("--nagios -w 0.1", 1, "x"), 3);
	CHECK_EQ(play("--nagios", 8, "ulddddds"), 2);
	CHECK_HAS(
		output,
		"CRITICAL - 8 targets: 2 up, 1 not sent, 5 down - t2: down, t3: down, t4: down,"
		" t5: down, t6: down, and 1 more | rta=50.000ms;;;0 pl=100.000%;;;0;100 up=2;;;0;8\n");
}

TEST(the_recent_figures)
{
	struct history h = { 0 };
	struct spread spread;

	/* Only the last hundred count: 101 to 200, with 150 lost. */
	for (int seq = 1; seq <= 200; seq++)
		history_set(&h, seq, seq == 150 ? SAMPLE_LOST : 1000 * seq);
	history_set(&h, 100, 1e9f);
	spread = history_spread(&h);
	CHECK_EQ(spread.last, 200000);
	CHECK_EQ(spread.p95, 196000);
	CHECK_EQ((int)spread.jitter, 99000 / 98);
	CHECK_EQ(history_stats(&h).received, 99);
	history_set(&h, 150, 1);
	history_set(&h, 203, SAMPLE_LOST);
	CHECK_EQ(history_stats(&h).sent, 98);
	CHECK_EQ(history_stats(&h).received, 97);
	CHECK(history_spread(&h).last < 0);
}
