// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include "icn/wire/path.h"
#include "lib/parse.h"

#define LABEL_DIGITS (PATH_LABEL_BITS / 4)
#define NO_HOPS "direct"

static unsigned int bytes_for(unsigned int hops)
{
	return (hops * PATH_LABEL_BITS + 7) / 8;
}

/* A slot is the high or the low twelve bits of two bytes. */
static unsigned int slot_shift(unsigned int i)
{
	return i % 2 ? 0 : 4;
}

uint16_t path_slot(const struct path *path, unsigned int i)
{
	const uint8_t *at = path->bitmap + i * PATH_LABEL_BITS / 8;

	return ((at[0] << 8 | at[1]) >> slot_shift(i)) % PATH_LABELS;
}

static void set_slot(struct path *path, unsigned int i, uint16_t label)
{
	uint8_t *at = path->bitmap + i * PATH_LABEL_BITS / 8;
	unsigned int change = (path_slot(path, i) ^ label) << slot_shift(i);

	at[0] ^= change >> 8;
	at[1] ^= change;
}

bool path_is_whole(const struct path *path)
{
	return bytes_for(path->hops) <= path->size;
}

bool path_is_built(const struct path *path)
{
	if (!path_is_whole(path))
		return false;
	for (unsigned int i = 0; i < path->hops; i++)
		if (!path_slot(path, i))
			return false;
	return true;
}

void path_start(struct path *path, const struct path *asked)
{
	*path = (struct path){ .mode = asked->mode & ~PATH_FLAG_PARTIAL,
			       .size = asked->size };
	if (asked->mode == PATH_DISCOVERY)
		path->size = MIN(bytes_for(asked->hops), PATH_BITMAP_MAX);
}

bool path_push(struct path *path, uint16_t label)
{
	if (path->hops >= PATH_HOPS_MAX || !path_is_whole(path))
		return false;
	set_slot(path, path->hops++, label);
	/* A fallback may have taken a longer path than was asked for. */
	path->size = MAX(path->size, bytes_for(path->hops));
	path->nexthop = 0;
	return true;
}

uint16_t path_pop(struct path *path)
{
	if (!path->hops || !path_is_whole(path))
		return 0;
	path->nexthop = path_slot(path, --path->hops);
	set_slot(path, path->hops, 0);
	return path->nexthop;
}

bool path_equal(const struct path *a, const struct path *b)
{
	if (a->hops != b->hops)
		return false;
	for (unsigned int i = 0; i < a->hops; i++)
		if (path_slot(a, i) != path_slot(b, i))
			return false;
	return true;
}

char *path_format(char out[PATH_TEXT_SIZE], const struct path *path)
{
	char *end = out;

	strcpy(out, NO_HOPS);
	for (unsigned int i = path->hops; i--;)
		end += sprintf(end, "%03x%s", path_slot(path, i), i ? "." : "");
	return out;
}

bool path_parse(struct path *path, const char *text)
{
	const size_t step = LABEL_DIGITS + 1;
	size_t len = strlen(text) + 1;

	*path = (struct path){};
	if (keyword_is(text, NO_HOPS))
		return true;
	if (len % step)
		return false;
	for (; len; len -= step) {
		const char *digits = text + len - step;
		uint16_t label = 0;

		for (int i = 0; i < LABEL_DIGITS; i++) {
			if (hex_digit(digits[i]) < 0)
				return false;
			label = label << 4 | hex_digit(digits[i]);
		}
		if (digits[LABEL_DIGITS] != (path->hops ? '.' : '\0') ||
		    !path_push(path, label))
			return false;
	}
	return true;
}
