// SPDX-License-Identifier: GPL-2.0
/* The codecs against the values that the specifications give. */
#include <time.h>

#include "interledger/wire/btp.h"
#include "interledger/wire/echo.h"
#include "interledger/wire/timestamp.h"
#include "lib/ktap.h"
#include "lib/util.h"

#define BYTES(text) ((struct span){ (const uint8_t *)(text), sizeof(text) - 1 })
#define CHRISTMAS_EVE INT64_C(1514132072000) /* 2017-12-24 16:14:32 */
#define INVALID INT64_MIN

static uint8_t buf[1 << 17];

static struct oer_writer writer(void)
{
	return (struct oer_writer){ .buf = buf, .size = sizeof(buf) };
}

TEST(length_determinants)
{
	static const uint8_t zeroes[0x10000];
	const struct {
		size_t len;
		struct span prefix;
	} rows[] = {
		{ 0, BYTES("\x00") },
		{ 127, BYTES("\x7f") },
		{ 128, BYTES("\x81\x80") },
		{ 130, BYTES("\x81\x82") },
		{ 4660, BYTES("\x82\x12\x34") },
		{ 0x10000, BYTES("\x83\x01\x00\x00") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct oer_writer out = writer();
		struct oer_reader in;

		oer_put_octets(&out, (struct span){ zeroes, rows[i].len },
			       SIZE_MAX);
		CHECK_EQ(out.len, rows[i].prefix.len + rows[i].len);
		CHECK_MEM(buf, rows[i].prefix.data, rows[i].prefix.len);
		in = (struct oer_reader){ .rest = oer_result(&out) };
		CHECK_EQ(oer_get_octets(&in, SIZE_MAX).len, rows[i].len);
		CHECK(!in.failed && !in.rest.len);
	}
}

TEST(bad_length_determinants)
{
	const struct span prefixes[] = {
		BYTES("\x80"),
		BYTES("\x81\x7f"),
		BYTES("\x82\x00\x80"),
		BYTES("\x88\xff\xff\xff\xff\xff\xff\xff\xff"),
		BYTES("\x89\x01\x00\x00\x00\x00\x00\x00\x00\x80"),
	};

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		struct oer_reader in = { .rest = { buf, sizeof(buf) } };

		memcpy(buf, prefixes[i].data, prefixes[i].len);
		oer_get_octets(&in, SIZE_MAX);
		CHECK(in.failed);
	}
}

static int64_t timestamp(const char *text)
{
	struct oer_reader in = { .rest = span_of(text) };
	int64_t ms = oer_get_timestamp(&in);

	return in.failed ? INVALID : ms;
}

static int64_t generalized(const char *text)
{
	struct oer_reader in = { .rest = { buf,
					   sprintf((char *)buf, "%c%s",
						   (int)strlen(text), text) } };
	int64_t ms = oer_get_generalized_time(&in);

	return in.failed ? INVALID : ms;
}

TEST(timestamps)
{
	static const char *const invalid[] = {
		"20171224235312.431+0200", "20171324161432200",
		"20171224240000000",	   "20171224215300",
		"20161231235960852",	   "20170229000000000",
		"21000229000000000",	   "20171200000000000",
		"2017122416143227-",
	};

	CHECK_EQ(timestamp("20171224161432279"), CHRISTMAS_EVE + 279);
	CHECK_EQ(timestamp("99991224161432279"), INT64_C(253401668072279));
	for (size_t i = 0; i < ARRAY_SIZE(invalid); i++)
		CHECK_EQ(timestamp(invalid[i]), INVALID);
}

TEST(generalized_times)
{
	static const char *const invalid[] = {
		"20171224235312.431+0200",
		"20171224215312.4318Z",
		"20171224161432,279Z",
		"20171324161432.279Z",
		"20171224230000.20Z",
		"20171224230000.Z",
		"20171224240000Z",
		"2017122421531Z",
		"201712242153Z",
		"2017122421Z",
		"",
	};
	const struct {
		int ms;
		const char *text;
	} valid[] = {
		{ 279, "20171224161432.279Z" },
		{ 270, "20171224161432.27Z" },
		{ 200, "20171224161432.2Z" },
		{ 0, "20171224161432Z" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(valid); i++) {
		struct oer_writer out = writer();

		CHECK_EQ(generalized(valid[i].text),
			 CHRISTMAS_EVE + valid[i].ms);
		oer_put_generalized_time(&out, CHRISTMAS_EVE + valid[i].ms);
		CHECK(span_is((struct span){ buf + 1, buf[0] }, valid[i].text));
	}
	CHECK_EQ(generalized("20161231235960.852Z"), INT64_C(1483228799852));
	/* As the JavaScript connector writes it. */
	CHECK_EQ(generalized("20171224161432.200Z"), CHRISTMAS_EVE + 200);
	for (size_t i = 0; i < ARRAY_SIZE(invalid); i++)
		CHECK_EQ(generalized(invalid[i]), INVALID);
}

/* The calendar repeats every 400 years. */
TEST(calendar_agrees_with_libc)
{
	for (time_t t = -3000000000; t < 10000000000; t += 86399) {
		struct oer_writer out = writer();
		char text[32];

		strftime(text, sizeof(text), "%Y%m%d%H%M%S123", gmtime(&t));
		oer_put_timestamp(&out, t * 1000 + 123);
		CHECK(span_is(oer_result(&out), text));
		CHECK_EQ(timestamp(text), t * 1000 + 123);
	}
}

TEST(times_that_cannot_be_written)
{
	const int64_t times[] = {
		INT64_MIN,
		timestamp("00000101000000000") - 1,
		timestamp("99991231235959999") + 1,
		INT64_MAX,
	};

	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		struct oer_writer out = writer();

		oer_put_timestamp(&out, times[i]);
		CHECK(out.failed);
	}
}

TEST(addresses)
{
	static const char *const valid[] = {
		"g.a",	   "private.A-_~9", "example.a.b", "peer.config",
		"self.x",  "test.x",	    "test1.x",	   "test2.x",
		"test3.x", "local.x",
	};
	static const char *const invalid[] = {
		"",    "g",	  "g.",	  ".g.a",  "g..a",  "g.a.",
		"G.a", "test4.a", "gg.a", "g.a b", "g.a/b", "g.\xc3\xa9",
	};

	for (size_t i = 0; i < ARRAY_SIZE(valid); i++)
		CHECK(ilp_address_valid(span_of(valid[i])));
	for (size_t i = 0; i < ARRAY_SIZE(invalid); i++)
		CHECK(!ilp_address_valid(span_of(invalid[i])));
	CHECK(!ilp_address_valid(BYTES("g.a\0b")));
	memset(buf, 'g', 1024);
	buf[1] = '.';
	CHECK(ilp_address_valid((struct span){ buf, 1023 }));
	CHECK(!ilp_address_valid((struct span){ buf, 1024 }));
}

TEST(no_buffer_is_overrun)
{
	struct ilp_packet reject = ilp_reject("F00", "g.a", "");
	struct oer_writer out = writer();
	size_t needed;

	reject.data = (struct span){ buf + 1000, 300 };
	ilp_packet_encode(&out, &reject);
	needed = out.len;
	for (size_t size = 0; size <= needed; size++) {
		out = (struct oer_writer){ .buf = buf, .size = size };
		buf[size] = 0xa5;
		ilp_packet_encode(&out, &reject);
		CHECK_EQ(out.failed, size < needed);
		CHECK_EQ(buf[size], 0xa5);
	}
}
