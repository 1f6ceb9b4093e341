// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <strings.h>
#include "icn/wire/name.h"
#include "lib/parse.h"

#define TOO_LONG "a name has at most 64 components and 2048 bytes"

/* A value of nothing but periods is written with three more. */
#define EXTRA_PERIODS 3

/* NDN's naming conventions, whose values are numbers: seg=3. */
static const struct convention {
	const char *label;
	uint16_t type;
} conventions[] = {
	{ "seg", 50 }, { "off", 52 }, { "v", COMPONENT_VERSION },
	{ "t", 56 },   { "seq", 58 },
};

bool name_add(struct name *name, uint32_t type, struct span value)
{
	size_t start = name->offset[name->count];
	size_t end = start + COMPONENT_HEADER + value.len;

	if (!type || type > UINT16_MAX || name->count == NAME_COMPONENTS_MAX ||
	    end > NAME_BYTES_MAX)
		return false;
	store_number(name->bytes + start, type << 16 | value.len,
		     COMPONENT_HEADER);
	if (value.len)
		memcpy(name->bytes + start + COMPONENT_HEADER, value.data,
		       value.len);
	name->offset[++name->count] = end;
	return true;
}

bool name_add_text(struct name *name, const char *text)
{
	return name_add(name, COMPONENT_GENERIC, span_of(text));
}

bool name_add_range(struct name *name, const struct name *from,
		    unsigned int first, unsigned int end)
{
	for (unsigned int i = first; i < end; i++)
		if (!name_add(name, name_type(from, i), name_value(from, i)))
			return false;
	return true;
}

bool name_prepend(struct name *name, const struct name *from,
		  unsigned int count)
{
	struct name joined;

	name_clear(&joined);
	if (!name_add_range(&joined, from, 0, count) ||
	    !name_add_range(&joined, name, 0, name->count))
		return false;
	*name = joined;
	return true;
}

void name_strip(struct name *name, unsigned int count)
{
	struct span rest = name_range(name, count, name->count);
	uint16_t cut = name->offset[count];

	memmove(name->bytes, rest.data, rest.len);
	name->count -= count;
	for (unsigned int i = 0; i <= name->count; i++)
		name->offset[i] = name->offset[i + count] - cut;
}

static bool only_periods(struct span value)
{
	for (size_t i = 0; i < value.len; i++)
		if (value.data[i] != '.')
			return false;
	return true;
}

static const char *unescape(const char *text, struct writer *w)
{
	if (only_periods(span_of(text))) {
		if (strlen(text) < EXTRA_PERIODS)
			return "a component is empty, . or ..";
		text += EXTRA_PERIODS;
	}
	for (; *text; text++) {
		int byte = (uint8_t)*text;

		if (byte == '%') {
			if (hex_digit(text[1]) < 0 || hex_digit(text[2]) < 0)
				return "% needs two hex digits after it";
			byte = hex_digit(text[1]) << 4 | hex_digit(text[2]);
			text += 2;
		}
		put_number(w, byte, 1);
	}
	return NULL;
}

static const struct convention *convention_of_label(const char *label,
						    size_t len)
{
	for (size_t i = 0; i < ARRAY_SIZE(conventions); i++)
		if (span_equal(SPAN(label, len), span_of(conventions[i].label)))
			return &conventions[i];
	return NULL;
}

static const char *parse_component(struct name *name, char *text)
{
	const struct convention *convention = NULL;
	uint64_t type = COMPONENT_GENERIC, number;
	char *equals = strchr(text, '=');
	uint8_t value[NAME_BYTES_MAX];
	struct writer w = WRITER(value);
	const char *problem = NULL;

	if (equals)
		convention = convention_of_label(text, equals - text);
	if (convention) {
		if (!parse_uint(equals + 1, 0, UINT64_MAX, &number))
			return "seg=, off=, v=, t= and seq= take a number";
		type = convention->type;
		put_number(&w, number, number_width(number));
	} else if (equals && equals != text &&
		   text + strspn(text, "0123456789") == equals) {
		*equals = '\0';
		if (!parse_uint(text, 1, UINT16_MAX, &type))
			return "a component's type is from 1 to 65535";
		problem = unescape(equals + 1, &w);
	} else {
		problem = unescape(text, &w);
	}
	if (!problem && (w.failed || !name_add(name, type, written(&w, 0))))
		return TOO_LONG;
	return problem;
}

const char *name_parse(struct name *name, const char *text)
{
	char component[NAME_TEXT_SIZE];

	if (!strncasecmp(text, "ndn:", 4) || !strncasecmp(text, "ccnx:", 5))
		text = strchr(text, ':') + 1;
	if (*text != '/')
		return "a name starts with /";
	name_clear(name);
	while (*text && *++text) {
		size_t len = strcspn(text, "/");
		const char *problem;

		if (len >= sizeof(component))
			return TOO_LONG;
		memcpy(component, text, len);
		component[len] = '\0';
		problem = parse_component(name, component);
		if (problem)
			return problem;
		text += len;
	}
	return NULL;
}

static bool is_unreserved(uint8_t c)
{
	return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') ||
	       (c >= 'A' && c <= 'Z') || (c && strchr("-._~", c));
}

/* Writes at most three characters for each byte, the header included. */
static char *format_component(char *out, uint16_t type, struct span value)
{
	for (size_t i = 0; i < ARRAY_SIZE(conventions); i++)
		if (type == conventions[i].type && value.len <= 8 &&
		    value.len == number_width(span_number(value)))
			return out + sprintf(out, "/%s=%" PRIu64,
					     conventions[i].label,
					     span_number(value));
	*out++ = '/';
	if (type != COMPONENT_GENERIC)
		out += sprintf(out, "%u=", type);
	if (only_periods(value))
		out = mempcpy(out, "...", EXTRA_PERIODS);
	for (size_t i = 0; i < value.len; i++)
		if (is_unreserved(value.data[i]))
			*out++ = value.data[i];
		else
			out += sprintf(out, "%%%02X", value.data[i]);
	return out;
}

char *name_format(char out[NAME_TEXT_SIZE], const struct name *name,
		  unsigned int count)
{
	char *end = out;

	for (unsigned int i = 0; i < count; i++)
		end = format_component(end, name_type(name, i),
				       name_value(name, i));
	strcpy(end, count ? "" : "/");
	return out;
}
