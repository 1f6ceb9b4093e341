// SPDX-License-Identifier: GPL-2.0
/* Rates and lifetimes, exactly, over minutes of a clock that the test turns. */
#include "lib/ktap.h"
#include "multicast/engine.h"

#define BYTES(text) text, sizeof(text) - 1
#define VERSION "\0\0\0\1\2"
#define INIT "I" VERSION "\0\x0a\0\3\0\1\0"
#define ECHO                           \
	"Q" VERSION "\0\2\0\4\0\0\0\1" \
	"\0\4\0\6\0\1\xe8\x2b\xd3\xea"
#define SESSION_HEADER "\0\x0b\0\x10"

static int64_t now;
static struct exchange x;
static char proven[sizeof(ECHO SESSION_HEADER) - 1 + 16] = ECHO SESSION_HEADER;

static void start(const char *config)
{
	CHECK(engine_start(config, strlen(config)));
	now = SEC;
}

static void pass(int64_t time)
{
	now += time;
	peers_sweep(server.peers, now);
}

static enum answer ask(uint32_t client, const void *request, size_t len)
{
	x.client.in.sin_family = AF_INET;
	x.client.in.sin_addr.s_addr = htonl(0xc6120000 + client);
	x.port = MP_PORT;
	x.now = now;
	return engine_ask(&x, request, len);
}

static void open_session(void)
{
	CHECK_EQ(ask(1, BYTES(INIT)), ANSWER_RESPONSE);
	CHECK_MEM(x.buf + x.len - 20, SESSION_HEADER, 4);
	memcpy(proven + sizeof(proven) - 16, x.buf + x.len - 16, 16);
}

static enum answer ask_proven(void)
{
	return ask(1, proven, sizeof(proven));
}

/* The answers of one kind to 100 requests a second, for 1000 seconds. */
static int count(const void *request, size_t len, enum answer kind)
{
	int total = ask(1, request, len) == kind;

	for (int i = 0; i < 100000; i++) {
		pass(10 * MSEC);
		total += ask(1, request, len) == kind;
	}
	return total;
}

TEST(default_rates)
{
	start("");
	CHECK_EQ(count(BYTES(ECHO), ANSWER_ECHO), 1000 + 5);
	CHECK_EQ(count(BYTES(INIT), ANSWER_RESPONSE), 500 + 5);
	start("");
	open_session();
	CHECK_EQ(count(proven, sizeof(proven), ANSWER_ECHO), 1000 + 5);
}

TEST(configured_rates)
{
	start("rate 0.1 burst 2");
	CHECK_EQ(count(BYTES(ECHO), ANSWER_ECHO), 100 + 2);
	start("rate 20");
	CHECK_EQ(count(BYTES(ECHO), ANSWER_ECHO), 1000 + 5);
	start("rate 20");
	open_session();
	CHECK_EQ(count(proven, sizeof(proven), ANSWER_ECHO), 20000 + 20);
}

TEST(requests_with_and_without_a_session_share_the_rate)
{
	start("");
	open_session();
	for (int i = 0; i < 5; i++)
		CHECK_EQ(ask(1, BYTES(ECHO)), ANSWER_ECHO);
	/* The first request after an Init is answered on credit. */
	CHECK_EQ(ask_proven(), ANSWER_ECHO);
	CHECK_EQ(ask_proven(), ANSWER_NONE);
}

TEST(each_of_several_new_runs_gets_credit)
{
	start("");
	for (int i = 0; i < 5; i++)
		CHECK_EQ(ask(1, BYTES(ECHO)), ANSWER_ECHO);
	for (int i = 0; i < 3; i++)
		open_session();
	for (int i = 0; i < 3; i++)
		CHECK_EQ(ask_proven(), ANSWER_ECHO);
	CHECK_EQ(ask_proven(), ANSWER_NONE);
}

TEST(credit_for_new_runs_leaves_the_average_rate_alone)
{
	int total = 0;

	start("response-rate 1000");
	for (int i = 0; i <= 10000; i++, pass(100 * MSEC)) {
		open_session();
		total += ask_proven() == ANSWER_ECHO;
	}
	CHECK_EQ(total, 1000 + 5 + 5);
}

TEST(going_idle_forgives_no_debt)
{
	start("rate 0.01 burst 1");
	CHECK_EQ(ask(1, BYTES(ECHO)), ANSWER_ECHO);
	pass(99 * SEC);
	CHECK_EQ(ask(1, BYTES(ECHO)), ANSWER_NONE);
	pass(SEC);
	CHECK_EQ(ask(1, BYTES(ECHO)), ANSWER_ECHO);
}

TEST(session_lives_while_it_is_used)
{
	start("");
	open_session();
	pass(29 * SEC);
	for (int i = 0; i < 10; i++) {
		CHECK_EQ(ask_proven(), ANSWER_ECHO);
		pass(299 * SEC);
	}
	/* Requests without it keep the client, but not its session. */
	CHECK_EQ(ask(1, BYTES(ECHO)), ANSWER_ECHO);
	pass(SEC);
	CHECK_EQ(ask_proven(), ANSWER_RESPONSE);
	CHECK_EQ(ask(1, BYTES(INIT)), ANSWER_RESPONSE);
	CHECK_EQ(ask_proven(), ANSWER_RESPONSE);
}

TEST(unused_session_ends_early)
{
	start("");
	open_session();
	pass(30 * SEC);
	CHECK_EQ(table_count(server.peers), 0);
	CHECK_EQ(ask_proven(), ANSWER_RESPONSE);
}

TEST(ten_times_the_cap)
{
	int served = 0, told = 0;

	start("");
	open_session();
	CHECK_EQ(ask_proven(), ANSWER_ECHO);
	for (uint32_t client = 2; client <= 10000; client++) {
		enum answer answer = ask(client, BYTES(ECHO));

		served += answer == ANSWER_ECHO;
		told += answer == ANSWER_RESPONSE;
	}
	CHECK_EQ(served, 999);
	CHECK_EQ(told, 5);
	CHECK_EQ(table_count(server.peers), 1000);
	CHECK_EQ(ask_proven(), ANSWER_ECHO);
	pass(30 * SEC);
	CHECK_EQ(table_count(server.peers), 1);
}
