/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Strict parsers for single values, the same in every locale. Each takes the
 * whole string or nothing: it returns false and leaves the result alone.
 */
#ifndef XECHO_LIB_PARSE_H
#define XECHO_LIB_PARSE_H

#include "lib/util.h"

/* Decimal (a leading 0 is not octal), or hexadecimal after 0x. No sign. */
bool parse_uint(const char *text, uint64_t min, uint64_t max, uint64_t *value);

/* Seconds ("2", "0.5"), or a number and a unit: us, ms, s, m, h. */
bool parse_duration(const char *text, int64_t min, int64_t max, int64_t *value);

bool parse_on_off(const char *text, bool *value);

/* Pairs of hex digits, one to @size of them. */
bool parse_hex(const char *text, uint8_t *bytes, size_t size, size_t *len);

/* 0 to 15, or -1. */
int hex_digit(int c);

/* Whether @text is one of "keyword|alias|...", in any ASCII case. */
bool keyword_is(const char *text, const char *keywords);

#define DURATION_TEXT_SIZE 32

/* Writes what parse_duration() reads back, to the microsecond. */
char *format_duration(char out[DURATION_TEXT_SIZE], int64_t value);

#endif
