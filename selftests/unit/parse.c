// SPDX-License-Identifier: GPL-2.0
/* Numbers, times and addresses, and the word cursor on a command line. */
#include "lib/ktap.h"
#include "lib/parse.h"
#include "lib/words.h"

#define REFUSES(call, ...)                                         \
	do {                                                       \
		const char *bad[] = { __VA_ARGS__ };               \
		for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {     \
			const char *text = bad[i];                 \
			if (call)                                  \
				FAIL("\"%s\" was accepted", text); \
		}                                                  \
	} while (0)

static char shown[ADDR_TEXT_SIZE];

static uint64_t number(const char *text)
{
	uint64_t n;

	CHECK(parse_uint(text, 0, UINT64_MAX, &n));
	return n;
}

TEST(numbers)
{
	uint64_t n = 7;

	CHECK_EQ(number("010"), 10);
	CHECK_EQ(number("0XfF"), 255);
	CHECK(number("18446744073709551615") == UINT64_MAX);
	REFUSES(parse_uint(text, 0, UINT64_MAX, &n), "", "-1", "+1", " 1", "1 ",
		"1.0", "1,000", "1e3", "0x", "1a", "18446744073709551616",
		"0x10000000000000000");
	REFUSES(parse_uint(text, 2, 4, &n), "1", "5");
	CHECK_EQ(n, 7);
}

static int64_t duration(const char *text)
{
	int64_t n;

	CHECK(parse_duration(text, 0, INT64_MAX, &n));
	return n;
}

TEST(durations)
{
	int64_t n;

	CHECK_EQ(duration("0.5"), 500000000);
	CHECK_EQ(duration(".25s"), 250000000);
	CHECK_EQ(duration("1.5MS"), 1500000);
	CHECK_EQ(duration("7us"), 7000);
	CHECK_EQ(duration("0.5m"), 30000000000);
	CHECK_EQ(duration("2h"), 7200000000000);
	CHECK_EQ(duration("0.3333333333333333333333333"), 333333333);
	CHECK_EQ(duration("0.000"), 0);
	REFUSES(parse_duration(text, 0, INT64_MAX, &n), "", ".", "s", "-1",
		"0,5", "1e3", "nan", "inf", "0x1", "1.2.3", "1 s", "1d",
		"9223372037", "9223372036.9", "0.0000000001");
	CHECK_STR(format_duration(shown, 10 * SEC), "10s");
	CHECK_STR(format_duration(shown, 1500 * USEC), "0.0015s");
}

TEST(keywords_and_hex)
{
	uint8_t bytes[2];
	size_t len;
	bool on;

	CHECK(keyword_is("NEIGHBOUR", "neighbor|neighbour"));
	REFUSES(keyword_is(text, "on|off"), "", "o", "onn", "on|off", "of");
	CHECK(parse_on_off("ON", &on) && on);
	CHECK(parse_on_off("Off", &on) && !on);
	CHECK(parse_hex("aB01", bytes, sizeof(bytes), &len) && len == 2);
	CHECK_MEM(bytes, "\xab\x01", 2);
	REFUSES(parse_hex(text, bytes, sizeof(bytes), &len), "", "a", "0g",
		"010203");
}

static union ip_addr ip(const char *text)
{
	union ip_addr addr;

	CHECK(parse_ip(text, &addr));
	return addr;
}

static bool same_ip(const char *left, const char *right)
{
	union ip_addr a = ip(left), b = ip(right);

	return ip_equal(&a, &b);
}

TEST(ip_addresses)
{
	union ip_addr a = ip("FE80:0::1%1");
	struct error err;

	CHECK_STR(format_ip(shown, &a), "fe80::1%lo");
	CHECK(same_ip("fe80::1%lo", "fe80::1"));
	CHECK(!same_ip("fe80::1%1", "fe80::1%2"));
	CHECK(!same_ip("0.0.0.0", "::"));
	REFUSES(parse_ip(text, &a), "", "192.0.2", "192.0.2.256", "192.0.2.01",
		"192.0.2.1%lo", "fe80::1%", "fe80::1%0", "fe80::1%no-such-link",
		"%lo", "[::1]", "::1/128");
	REFUSES((a = ip(text), ip_is_unicast(&a)), "0.0.0.0", "224.0.0.1",
		"255.255.255.255", "::", "ff02::1");
	REFUSES(!ip_resolve(text, AF_INET, &a, &err), "", "::1", "127.1",
		"0x7f000001", "192.0.2.300", "fe80::1%nothing");
}

static const char *endpoint(const char *text)
{
	union ip_addr addr;

	CHECK(parse_ip_port(text, 9, &addr));
	return format_ip_port(shown, &addr);
}

TEST(ports)
{
	union ip_addr a;

	CHECK_STR(endpoint("192.0.2.1"), "192.0.2.1:9");
	CHECK_STR(endpoint("192.0.2.1:65535"), "192.0.2.1:65535");
	CHECK_STR(endpoint("::1:80"), "[::0.1.0.128]:9");
	CHECK_STR(endpoint("[::1]"), "[::1]:9");
	CHECK_STR(endpoint("[fe80::1%lo]:80"), "[fe80::1%lo]:80");
	REFUSES(parse_ip_port(text, 9, &a), "", ":80",
		"192.0.2.1:", "192.0.2.1:65536", "[::1", "[::1]80", "[]:1",
		"host:1");
}

static bool covers(const char *prefix, const char *address)
{
	union ip_addr addr = ip(address);
	struct ip_prefix p;

	CHECK(parse_ip_prefix(prefix, &p));
	return ip_prefix_contains(&p, &addr);
}

TEST(ip_prefixes)
{
	struct ip_prefix p;

	CHECK(covers("192.0.2.128/25", "192.0.2.255"));
	CHECK(!covers("192.0.2.128/25", "192.0.2.127"));
	CHECK(covers("2001:db8::1", "2001:db8::1"));
	CHECK(!covers("2001:db8::1", "2001:db8::"));
	CHECK(covers("ANY", "::1") && covers("any", "192.0.2.1"));
	CHECK(!covers("0.0.0.0/0", "::1"));
	CHECK(parse_ip_prefix("192.0.2.1", &p));
	CHECK_STR(format_ip_prefix(shown, &p), "192.0.2.1/32");
	REFUSES(parse_ip_prefix(text, &p), "", "/0", "192.0.2.1/24",
		"192.0.2.0/33", "192.0.2.0/", "::/129", "::/-1",
		"fe80::%lo/64");
}

static const char *mac(const char *text)
{
	struct mac m;

	CHECK(parse_mac(text, &m));
	return format_mac(shown, m.bytes, m.len);
}

TEST(macs)
{
	struct mac m;

	CHECK_STR(mac("02-00-5E-00-53-01"), "02:00:5e:00:53:01");
	CHECK_STR(mac("0200.5e00.5301"), "02:00:5e:00:53:01");
	CHECK_STR(mac("02:00:5e:10:00:00:00:01"), "02:00:5e:10:00:00:00:01");
	REFUSES(parse_mac(text, &m), "", "02005e005301", "02:00:5e:00:53",
		"02:00:5e:00:53:01:", "02:00-5e:00:53:01", "2:0:5e:0:53:1",
		"02:00:5e:00:53:01:02", "02:00:5e:00:53:0g",
		"00:00:00:00:00:00:00:00:00");
}

static const char *nsap(const char *text)
{
	struct nsap n;

	CHECK(parse_nsap(text, &n));
	return format_nsap(shown, n.bytes, n.len);
}

static const char *nsap_prefix(const char *text, unsigned int want)
{
	unsigned int bits;
	struct nsap n;

	CHECK(parse_nsap_prefix(text, &n, &bits));
	CHECK_EQ(bits, want);
	return format_nsap_prefix(shown, n.bytes, bits);
}

TEST(nsaps)
{
	unsigned int bits;
	struct nsap n;

	CHECK_STR(nsap("4.900.0102005E005301..00."),
		  "49.0001.0200.5e00.5301.00");
	CHECK_STR(nsap("490102005e00530100"), "49.01.0200.5e00.5301.00");
	CHECK_STR(nsap("4900010002"), "49.0001.0002");
	CHECK_STR(nsap("47000580ffff0000000001000102005e00530100"),
		  "47.0005.80ff.ff00.0000.0001.0001.0200.5e00.5301.00");
	REFUSES(parse_nsap(text, &n), "", ".", "490", "4g",
		"47000580ffff0000000001000102005e0053010000");
	CHECK_STR(nsap_prefix("490001", 24), "49.0001");
	CHECK_STR(nsap_prefix("49.1", 12), "49.10/12");
	CHECK_STR(nsap_prefix("49.8000/9", 9), "49.80/9");
	CHECK_STR(nsap_prefix("Default", 0), "any");
	REFUSES(parse_nsap_prefix(text, &n, &bits), "", "/8", "49/9", "49.01/8",
		"49/");
}

TEST(words_name_what_was_expected)
{
	static const char *const kinds[] = { "name", "index",
					     "neighbor|neighbour", NULL };
	char *argv[] = { "Neighbour", "70000" };
	struct error err;
	struct words w;
	char small[5];
	uint32_t n;

	words_init(&w, 2, argv, &err);
	CHECK_EQ(words_choice(&w, kinds), 2);
	CHECK_EQ(words_choice(&w, kinds), -1);
	CHECK_STR(err.text,
		  "expected name, index or neighbor, found \"70000\"");
	CHECK(words_u32(&w, "a port", 1, 65535, &n));
	CHECK_STR(err.text, "expected a port from 1 to 65535, found \"70000\"");
	CHECK(words_copy(&w, "a name", small, sizeof(small)));
	CHECK_STR(err.text, "expected a name of 1 to 4 bytes, found \"70000\"");
	CHECK(words_end(&w));
	CHECK(!words_u32(&w, "a count", 1, 70000, &n) && n == 70000);
	CHECK(words_reject(&w, "an odd number"));
	CHECK_STR(err.text, "expected an odd number, found \"70000\"");
	CHECK(words_expect(&w, "from|source"));
	CHECK_STR(err.text, "expected \"from\", found nothing");
	CHECK(!words_end(&w));
}
