// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include "lib/parse.h"

#define DIGITS "0123456789"

/* tolower() would follow the locale, and a Turkish "I" is not "i". */
static int ascii_lower(int c)
{
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

int hex_digit(int c)
{
	c = ascii_lower(c);
	if (c >= '0' && c <= '9')
		return c - '0';
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

bool keyword_is(const char *text, const char *keywords)
{
	for (;;) {
		size_t len = strcspn(keywords, "|"), i = 0;

		while (i < len &&
		       ascii_lower(text[i]) == ascii_lower(keywords[i]))
			i++;
		if (i == len && !text[i])
			return true;
		if (!keywords[len])
			return false;
		keywords += len + 1;
	}
}

static bool parse_digits(const char *text, size_t len, int base,
			 uint64_t *value)
{
	*value = 0;
	for (size_t i = 0; i < len; i++) {
		int digit = hex_digit(text[i]);

		if (digit < 0 || digit >= base ||
		    __builtin_mul_overflow(*value, base, value) ||
		    __builtin_add_overflow(*value, digit, value))
			return false;
	}
	return true;
}

bool parse_uint(const char *text, uint64_t min, uint64_t max, uint64_t *value)
{
	bool hex = text[0] == '0' && ascii_lower(text[1]) == 'x';
	uint64_t n;

	if (hex)
		text += 2;
	if (!*text || !parse_digits(text, strlen(text), hex ? 16 : 10, &n) ||
	    n < min || n > max)
		return false;
	*value = n;
	return true;
}

static int64_t duration_unit(const char *text)
{
	static const struct {
		const char *names;
		int64_t length;
	} units[] = {
		{ "us", USEC },	       { "ms", MSEC },	    { "|s", SEC },
		{ "m|min", 60 * SEC }, { "h", 3600 * SEC },
	};

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (keyword_is(text, units[i].names))
			return units[i].length;
	return 0;
}

bool parse_duration(const char *text, int64_t min, int64_t max, int64_t *value)
{
	size_t whole = strspn(text, DIGITS);
	const char *fraction = text + whole + (text[whole] == '.');
	size_t decimals = strspn(fraction, DIGITS);
	int64_t unit = duration_unit(fraction + decimals), total, part = 0;
	bool tiny = false;
	uint64_t n;

	if (!unit || !(whole + decimals) || !parse_digits(text, whole, 10, &n))
		return false;
	while (decimals--) {
		part = (part + (fraction[decimals] - '0') * unit) / 10;
		tiny |= fraction[decimals] != '0';
	}
	if (__builtin_mul_overflow(n, unit, &total) ||
	    __builtin_add_overflow(total, part, &total))
		return false;
	/*
	 * Zero often has a special meaning, so a value that would be rounded
	 * down to zero is refused.
	 */
	if ((tiny && !total) || total < min || total > max)
		return false;
	*value = total;
	return true;
}

char *format_duration(char out[DURATION_TEXT_SIZE], int64_t value)
{
	int len = sprintf(out, "%" PRId64 ".%06" PRId64, value / SEC,
			  value % SEC / USEC);

	while (out[len - 1] == '0')
		len--;
	strcpy(out + len - (out[len - 1] == '.'), "s");
	return out;
}

bool parse_on_off(const char *text, bool *value)
{
	if (!keyword_is(text, "on|off"))
		return false;
	*value = keyword_is(text, "on");
	return true;
}

bool parse_hex(const char *text, uint8_t *bytes, size_t size, size_t *len)
{
	size_t digits = strspn(text, DIGITS "abcdefABCDEF");

	if (text[digits] || !digits || digits % 2 || digits / 2 > size)
		return false;
	for (*len = 0; *text; text += 2)
		bytes[(*len)++] = hex_digit(text[0]) * 16 + hex_digit(text[1]);
	return true;
}
