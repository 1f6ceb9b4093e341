// SPDX-License-Identifier: GPL-2.0
#include "lib/parse.h"
#include "interledger/wire/uuid.h"

static bool dash_before(int byte)
{
	return byte == 4 || byte == 6 || byte == 8 || byte == 10;
}

void uuid_stamp(uint8_t id[UUID_LEN])
{
	id[6] = 0x40 | (id[6] & 0x0f);
	id[8] = 0x80 | (id[8] & 0x3f);
}

bool uuid_parse(const char *text, uint8_t id[UUID_LEN])
{
	for (int i = 0; i < UUID_LEN; i++, text += 2) {
		if (dash_before(i) && *text++ != '-')
			return false;
		if (hex_digit(text[0]) < 0 || hex_digit(text[1]) < 0)
			return false;
		id[i] = hex_digit(text[0]) << 4 | hex_digit(text[1]);
	}
	return !*text;
}

void uuid_format(char text[UUID_TEXT_SIZE], const uint8_t id[UUID_LEN])
{
	static const char digits[] = "0123456789abcdef";

	for (int i = 0; i < UUID_LEN; i++) {
		if (dash_before(i))
			*text++ = '-';
		*text++ = digits[id[i] >> 4];
		*text++ = digits[id[i] & 0xf];
	}
	*text = '\0';
}
