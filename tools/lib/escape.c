// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "lib/escape.h"

size_t utf8_decode(const void *data, size_t len, uint32_t *code)
{
	static const uint32_t lowest[] = { [2] = 0x80, 0x800, 0x10000 };
	const uint8_t *p = data;
	uint32_t value;
	size_t n;

	if (!len)
		return 0;
	if (p[0] < 0x80) {
		*code = p[0];
		return 1;
	}
	if (p[0] < 0xc0 || p[0] >= 0xf8)
		return 0;
	n = p[0] < 0xe0 ? 2 : p[0] < 0xf0 ? 3 : 4;
	if (n > len)
		return 0;
	value = p[0] & (0x7f >> n);
	for (size_t i = 1; i < n; i++) {
		if ((p[i] & 0xc0) != 0x80)
			return 0;
		value = value << 6 | (p[i] & 0x3f);
	}
	if (value < lowest[n] || value > 0x10ffff ||
	    (value >= 0xd800 && value <= 0xdfff))
		return 0;
	*code = value;
	return n;
}

bool unicode_is_control(uint32_t code)
{
	switch (code) {
	case 0x00 ... 0x1f:
	case 0x7f ... 0x9f:
	case 0x061c: /* the rest break lines or change the direction of text */
	case 0x200e ... 0x200f:
	case 0x2028 ... 0x202e:
	case 0x2066 ... 0x2069:
		return true;
	default:
		return false;
	}
}

/* Writes at most four bytes and a NUL to @piece; returns the bytes it used. */
static size_t escape_one(char piece[5], const uint8_t *p, size_t len)
{
	uint32_t code;
	size_t n = utf8_decode(p, len, &code);

	if (!n || unicode_is_control(code)) {
		sprintf(piece, "\\x%02x", *p);
		return 1;
	}
	memcpy(piece, p, n);
	piece[n] = '\0';
	return n;
}

char *escape_text(char *out, size_t size, const void *data, size_t len)
{
	char piece[5], *end = out;

	*end = '\0';
	for (size_t at = 0; at < len;) {
		at += escape_one(piece, (const uint8_t *)data + at, len - at);
		if (end - out + strlen(piece) >= size)
			break;
		end = stpcpy(end, piece);
	}
	return out;
}

void escape_print(FILE *out, const char *text)
{
	size_t len = strlen(text);
	char piece[5];

	for (size_t at = 0; at < len;) {
		at += escape_one(piece, (const uint8_t *)text + at, len - at);
		fputs(piece, out);
	}
}
