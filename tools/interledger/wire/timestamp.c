// SPDX-License-Identifier: GPL-2.0
/*
 * The calendar is worked out here because timegm() and gmtime_r() take a lock
 * and consult the time zone for every packet, count leap seconds under the
 * "right/" zones, and stop at 2038 where time_t has 32 bits.
 */
#include <string.h>

#include "interledger/wire/timestamp.h"

#define SECONDS_LEN 14 /* YYYYMMDDhhmmss */
#define MILLIS_LEN 3
#define TIMESTAMP_LEN (SECONDS_LEN + MILLIS_LEN)
#define GENERALIZED_MAX (TIMESTAMP_LEN + 2)
#define DAY_MS INT64_C(86400000)
#define LAST_YEAR 9999

/* Days from 1 January 0000 to the first of a month; month 13 is allowed. */
static int days_before(int year, int month)
{
	static const short before[] = { 0,   31,  59,  90,  120, 151, 181,
					212, 243, 273, 304, 334, 365 };
	int years = year + (month > 2); /* that are past February */

	return year * 365 + before[month - 1] + (years + 3) / 4 -
	       (years + 99) / 100 + (years + 399) / 400;
}

static int get_digits(const uint8_t *text, size_t len)
{
	int value = 0;

	for (size_t i = 0; i < len; i++) {
		if (text[i] < '0' || text[i] > '9')
			return -1;
		value = value * 10 + text[i] - '0';
	}
	return value;
}

static void put_digits(uint8_t *text, size_t len, unsigned int value)
{
	for (; len--; value /= 10)
		text[len] = '0' + value % 10;
}

static bool parse(const uint8_t text[TIMESTAMP_LEN], int last_second,
		  int64_t *ms)
{
	int year = get_digits(text, 4), month = get_digits(text + 4, 2);
	int day = get_digits(text + 6, 2), hour = get_digits(text + 8, 2);
	int min = get_digits(text + 10, 2), sec = get_digits(text + 12, 2);
	int millis = get_digits(text + SECONDS_LEN, MILLIS_LEN);

	if (year < 0 || month < 1 || month > 12 || day < 1 || hour < 0 ||
	    hour > 23 || min < 0 || min > 59 || sec < 0 || sec > last_second ||
	    millis < 0)
		return false;
	day += days_before(year, month) - 1;
	if (day >= days_before(year, month + 1))
		return false;
	/* POSIX time has no leap second: the one before it repeats. */
	if (sec == 60)
		sec = 59;
	*ms = (day - days_before(1970, 1)) * DAY_MS +
	      ((hour * 60 + min) * 60 + sec) * 1000 + millis;
	return true;
}

static bool format(uint8_t text[TIMESTAMP_LEN], int64_t ms)
{
	int64_t first = -days_before(1970, 1) * DAY_MS;
	int day, in_day, year, month = 12;

	if (ms < first || ms >= first + days_before(LAST_YEAR, 13) * DAY_MS)
		return false;
	day = (ms - first) / DAY_MS;
	in_day = (ms - first) % DAY_MS;
	year = day / 365; /* never too low */
	while (days_before(year, 1) > day)
		year--;
	while (days_before(year, month) > day)
		month--;

	put_digits(text, 4, year);
	put_digits(text + 4, 2, month);
	put_digits(text + 6, 2, day - days_before(year, month) + 1);
	put_digits(text + 8, 2, in_day / 3600000);
	put_digits(text + 10, 2, in_day / 60000 % 60);
	put_digits(text + 12, 2 + MILLIS_LEN, in_day % 60000);
	return true;
}

int64_t oer_get_timestamp(struct oer_reader *in)
{
	uint8_t text[TIMESTAMP_LEN];
	int64_t ms = 0;

	oer_get_copy(in, text, sizeof(text));
	if (!parse(text, 59, &ms))
		in->failed = true;
	return ms;
}

void oer_put_timestamp(struct oer_writer *out, int64_t ms)
{
	uint8_t text[TIMESTAMP_LEN];

	if (format(text, ms))
		oer_put_fixed(out, text, sizeof(text));
	else
		out->failed = true;
}

/*
 * The specification forbids trailing zeroes, but the JavaScript connector
 * always sends three digits. Refusing those would turn one BTP Error in ten,
 * such as "wrong token", into silence.
 */
static bool parse_fraction(struct span fraction, uint8_t millis[MILLIS_LEN])
{
	memset(millis, '0', MILLIS_LEN);
	if (!fraction.len)
		return true;
	if (fraction.len < 2 || fraction.data[0] != '.')
		return false;
	if (fraction.len <= MILLIS_LEN &&
	    fraction.data[fraction.len - 1] == '0')
		return false;
	memcpy(millis, fraction.data + 1, fraction.len - 1);
	return true;
}

int64_t oer_get_generalized_time(struct oer_reader *in)
{
	struct oer_reader field = { .rest = oer_get_octets(in,
							   GENERALIZED_MAX) };
	uint8_t text[TIMESTAMP_LEN];
	struct span fraction;
	int64_t ms = 0;

	oer_get_copy(&field, text, SECONDS_LEN);
	fraction = oer_get_fixed(&field,
				 field.rest.len ? field.rest.len - 1 : 0);
	if (oer_get_uint(&field, 1) != 'Z' ||
	    !parse_fraction(fraction, text + SECONDS_LEN) ||
	    !parse(text, 60, &ms))
		in->failed = true;
	return ms;
}

void oer_put_generalized_time(struct oer_writer *out, int64_t ms)
{
	size_t start = out->len, digits = MILLIS_LEN;
	uint8_t text[TIMESTAMP_LEN];

	if (!format(text, ms)) {
		out->failed = true;
		return;
	}
	while (digits && text[SECONDS_LEN + digits - 1] == '0')
		digits--;
	oer_put_fixed(out, text, SECONDS_LEN);
	if (digits) {
		oer_put_uint(out, '.', 1);
		oer_put_fixed(out, text + SECONDS_LEN, digits);
	}
	oer_put_uint(out, 'Z', 1);
	oer_wrap(out, start);
}
