// SPDX-License-Identifier: GPL-2.0
/* Text from the network stays text: on a terminal, in JSON, metrics and logs. */
#include <json-c/json.h>
#include "lib/escape.h"
#include "lib/json.h"
#include "lib/log.h"
#include "lib/prom.h"
#include "lib/stats.h"
#include "unit/capture.h"

#define NASTY "\033[2J\n\"\\\xff\xc2\x9b\xe2\x80\xae\u00e9"
#define NASTY_ESCAPED "\\x1b[2J\\x0a\"\\\\xff\\xc2\\x9b\\xe2\\x80\\xae\u00e9"

static const char *escaped(const char *text, size_t size)
{
	static char out[128];

	return escape_text(out, size, text, strlen(text));
}

TEST(terminal)
{
	CHECK_STR(escaped(NASTY, 128), NASTY_ESCAPED);
	CHECK_STR(escaped(NASTY_ESCAPED, 128), NASTY_ESCAPED);
	/* Overlong, a surrogate, beyond Unicode, and cut short. */
	CHECK_STR(escaped("\xc0\xaf\xed\xa0\x80", 128),
		  "\\xc0\\xaf\\xed\\xa0\\x80");
	CHECK_STR(escaped("\xf4\x90\x80\x80\xe2\x82", 128),
		  "\\xf4\\x90\\x80\\x80\\xe2\\x82");
	CHECK_STR(escaped("a\n", 5), "a");
	CHECK_STR(escaped("a\n", 6), "a\\x0a");
	CHECK_STR(escaped("a\u00e9", 3), "a");
}

TEST(json)
{
	struct json_object *obj = json_object_new_object();

	json_add_textn(obj, "text", NASTY "\x7f", sizeof(NASTY) + 1);
	json_add_text(obj, "absent", NULL);
	json_add_real(obj, "nan", __builtin_nan(""));
	json_add_ms(obj, "ms", 1234567);
	json_add_uint(json_add_array(obj, "list"), NULL, UINT64_MAX);
	json_add_bool(json_add_object(NULL, "unwanted"), "too", true);
	capture_begin(stdout);
	json_print(stdout, obj);
	CHECK_STR(
		capture_end(stdout),
		"{\"text\":\"\\u001b[2J\\n\\\"\\\\\ufffd\\u009b\\u202e\u00e9\\u007f\\u0000\","
		"\"ms\":1.235,\"list\":[18446744073709551615]}\n");
}

TEST(prometheus)
{
	capture_begin(stdout);
	prom_uint(stdout, "a",
		  PROM_LABELS("gone", NULL, "l", "\"\\\n\xff", "m", ""),
		  UINT64_MAX);
	prom_real(stdout, "b", NULL, 0.25);
	CHECK_STR(
		capture_end(stdout),
		"a{l=\"\\\"\\\\\\\\x0a\\\\xff\",m=\"\"} 18446744073709551615\nb 0.25\n");
}

TEST(log)
{
	capture_begin(stderr);
	log_debug("hidden");
	log_info("%s", NASTY);
	CHECK_STR(capture_end(stderr), "output: " NASTY_ESCAPED "\n");
}

TEST(statistics)
{
	static const int64_t offsets[] = { 2, 4, 4, 4, 5, 5, 7, 9 };
	struct stats halves[2] = { { .sent = 4 }, { .sent = 6 } }, sum = { 0 };

	CHECK(stats_loss(&sum) == 0 && !stats_mdev(&sum));
	/* So far from zero that a sum of squares would lose the spread. */
	for (size_t i = 0; i < ARRAY_SIZE(offsets); i++)
		stats_add(&halves[i % 2], 100 * SEC + offsets[i]);
	stats_merge(&sum, &halves[1]);
	stats_merge(&sum, &halves[0]);
	CHECK_EQ(sum.min, 100 * SEC + 2);
	CHECK_EQ(sum.max, 100 * SEC + 9);
	CHECK_EQ(sum.mean + 0.5, 100 * SEC + 5);
	CHECK_EQ(stats_mdev(&sum), 2);
	CHECK_EQ(100 * stats_loss(&sum) + 0.5, 20);
}
