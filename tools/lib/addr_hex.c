// SPDX-License-Identifier: GPL-2.0
/* The addresses that are written in hex: MACs and NSAPs. */
#include <stdio.h>
#include <string.h>
#include "lib/addr.h"
#include "lib/parse.h"

bool parse_mac(const char *text, struct mac *mac)
{
	size_t group = strcspn(text, ":-."), digits = 0, len;
	char separator = text[group], hex[2 * sizeof(mac->bytes) + 1];
	struct mac m = { 0 };

	if (!separator || group != (separator == '.' ? 4 : 2))
		return false;
	for (size_t i = 0; text[i]; i++) {
		if (i % (group + 1) == group) {
			if (text[i] != separator || !text[i + 1])
				return false;
		} else if (digits < sizeof(hex) - 1) {
			hex[digits++] = text[i];
		} else {
			return false;
		}
	}
	hex[digits] = '\0';
	if (!parse_hex(hex, m.bytes, sizeof(m.bytes), &len) ||
	    (len != 6 && len != 8))
		return false;
	m.len = len;
	*mac = m;
	return true;
}

char *format_mac(char out[ADDR_TEXT_SIZE], const uint8_t *bytes, size_t len)
{
	char *end = out;

	*end = '\0';
	for (size_t i = 0; i < len && i < ADDR_TEXT_SIZE / 3; i++)
		end += sprintf(end, "%s%02x", i ? ":" : "", bytes[i]);
	return out;
}

/* Reads hex digits up to @end. Returns their number, or 0 on bad input. */
static unsigned int nsap_digits(const char *text, const char *end,
				struct nsap *nsap)
{
	unsigned int n = 0;

	memset(nsap, 0, sizeof(*nsap));
	for (; text < end; text++) {
		int digit = hex_digit(*text);

		if (*text == '.')
			continue;
		if (digit < 0 || n == 2 * NSAP_MAX)
			return 0;
		nsap->bytes[n / 2] |= digit << (n % 2 ? 0 : 4);
		n++;
	}
	return n;
}

bool nsap_same_system(const struct nsap *a, const struct nsap *b)
{
	return a->len && a->len == b->len &&
	       !memcmp(a->bytes, b->bytes, a->len - 1);
}

bool parse_nsap(const char *text, struct nsap *nsap)
{
	struct nsap n;
	unsigned int digits = nsap_digits(text, text + strlen(text), &n);

	if (!digits || digits % 2)
		return false;
	n.len = digits / 2;
	*nsap = n;
	return true;
}

bool parse_nsap_prefix(const char *text, struct nsap *nsap, unsigned int *bits)
{
	const char *slash = strchrnul(text, '/');
	struct nsap n = { 0 };
	uint64_t len = 0;

	if (!keyword_is(text, "any|default")) {
		len = 4 * nsap_digits(text, slash, &n);
		if (!len || (*slash && !parse_uint(slash + 1, 0, len, &len)) ||
		    !bits_clear_from(n.bytes, NSAP_MAX, len))
			return false;
	}
	n.len = (len + 7) / 8;
	*nsap = n;
	*bits = len;
	return true;
}

char *format_nsap(char out[ADDR_TEXT_SIZE], const uint8_t *bytes, size_t len)
{
	/*
	 * Pairs are counted from the end, so that the selector and the system
	 * ID stand apart whatever the length of the area. Anything shorter
	 * than a NET is only an area, and is counted from the start.
	 */
	size_t odd = len < 8 || len % 2 == 0;
	char *end = out;

	*end = '\0';
	for (size_t i = 0; i < len && i < NSAP_MAX; i++) {
		bool dot = i == 1 || (i && i % 2 == odd);

		end += sprintf(end, "%s%02x", dot ? "." : "", bytes[i]);
	}
	return out;
}

char *format_nsap_prefix(char out[ADDR_TEXT_SIZE], const uint8_t *bytes,
			 unsigned int bits)
{
	char *end = out;

	if (!bits)
		return strcpy(out, "any");
	for (size_t i = 0; 8 * i < bits && i < NSAP_MAX; i++)
		end += sprintf(end, "%s%02x", i % 2 ? "." : "", bytes[i]);
	if (bits % 8)
		sprintf(end, "/%u", bits);
	return out;
}
