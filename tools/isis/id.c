// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include "isis/id.h"
#include "lib/parse.h"

#define LONGEST_AREA (NSAP_MAX - SYSTEM_ID_LEN - 1)

/* Each x of @form stands for a hex digit. */
static bool parse_id(const char *text, const char *form, isis_id *id)
{
	unsigned int shift = 64;
	isis_id value = 0;

	for (; *form; form++, text++) {
		if (*form == 'x' ? hex_digit(*text) < 0 : *text != *form)
			return false;
		if (*form == 'x')
			value |= (isis_id)hex_digit(*text) << (shift -= 4);
	}
	if (*text)
		return false;
	*id = value;
	return true;
}

bool parse_system_id(const char *text, isis_id *id)
{
	return parse_id(text, "xxxx.xxxx.xxxx", id);
}

bool parse_node_id(const char *text, isis_id *id)
{
	return parse_id(text, "xxxx.xxxx.xxxx.xx", id);
}

char *format_system_id(char out[ID_TEXT_SIZE], isis_id id)
{
	sprintf(out, "%04x.%04x.%04x", (uint16_t)(id >> 48),
		(uint16_t)(id >> 32), (uint16_t)(id >> 16));
	return out;
}

char *format_lsp_id(char out[ID_TEXT_SIZE], isis_id id)
{
	sprintf(strchr(format_system_id(out, id), '\0'), ".%02x-%02x",
		(uint8_t)(id >> 8), (uint8_t)id);
	return out;
}

bool nsap_equal(const struct nsap *a, const struct nsap *b)
{
	return a->len == b->len && !memcmp(a->bytes, b->bytes, a->len);
}

bool areas_contain(const struct areas *areas, const struct nsap *area)
{
	for (size_t i = 0; i < areas->count; i++)
		if (nsap_equal(&areas->at[i], area))
			return true;
	return false;
}

void areas_add(struct areas *areas, const struct nsap *area)
{
	struct nsap *added;

	if (area->len > LONGEST_AREA || areas->count == AREAS_MAX ||
	    areas_contain(areas, area))
		return;
	/* Zero the unused octets, since structs with areas go to memcmp(). */
	added = &areas->at[areas->count++];
	*added = (struct nsap){ .len = area->len };
	memcpy(added->bytes, area->bytes, area->len);
}

struct nsap system_prefix(const struct nsap *area, isis_id system)
{
	struct nsap prefix = *area;

	for (int i = 0; i < SYSTEM_ID_LEN; i++)
		prefix.bytes[prefix.len++] = system >> (56 - 8 * i);
	return prefix;
}

struct nsap system_net(const struct nsap *area, isis_id system)
{
	struct nsap net = system_prefix(area, system);

	net.bytes[net.len++] = 0;
	return net;
}
