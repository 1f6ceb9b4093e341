// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <strings.h>
#include "icn/wire/name_text.h"
#include "lib/parse.h"
#include "lib/sha256.h"

#define TOO_LONG "a name has at most 64 components and 8192 bytes"

/* A value of nothing but periods is written with three more. */
#define EXTRA_PERIODS 3

/* CCNx's types for segments, from RFC 8609. */
#define SEGMENT_NAME 1
#define SEGMENT_PAYLOAD_ID 2
#define SEGMENT_PAD 0x0ffe
#define SEGMENT_ORG 0x0fff
#define SEGMENT_APP 0x1000
#define SEGMENT_APP_COUNT 4096

/* NDN's naming conventions, whose values are numbers: seg=3. */
static const struct convention {
	const char *label;
	uint16_t type;
} conventions[] = {
	{ "seg", COMPONENT_SEGMENT },
	{ "off", 52 },
	{ "v", COMPONENT_VERSION },
	{ "t", 56 },
	{ "seq", 58 },
};

/* A component's text, split at its first "=", and the result of parsing. */
struct component {
	const char *label, *text;
	uint64_t type; /* 0 until the label has been understood */
	struct writer value;
	const char *problem; /* the name cannot be read */
	const char *objection; /* the label is known, but cannot be used so */
};

static bool only_periods(struct span value)
{
	for (size_t i = 0; i < value.len; i++)
		if (value.data[i] != '.')
			return false;
	return true;
}

static void unescape(struct component *c, const char *text)
{
	for (; *text; text++) {
		int byte = (uint8_t)*text;

		if (byte == '%') {
			if (hex_digit(text[1]) < 0 || hex_digit(text[2]) < 0) {
				c->problem = "% needs two hex digits after it";
				return;
			}
			byte = hex_digit(text[1]) << 4 | hex_digit(text[2]);
			text += 2;
		}
		put_number(&c->value, byte, 1);
	}
}

static void read_text(struct component *c, const char *text)
{
	if (!only_periods(span_of(text)))
		unescape(c, text);
	else if (strlen(text) >= EXTRA_PERIODS)
		unescape(c, text + EXTRA_PERIODS);
	else
		c->problem = "a component is empty, . or ..";
}

static bool read_convention(struct component *c)
{
	uint64_t number;

	for (size_t i = 0; i < ARRAY_SIZE(conventions); i++) {
		if (strcmp(c->label, conventions[i].label))
			continue;
		c->type = conventions[i].type;
		if (parse_uint(c->text, 0, UINT64_MAX, &number))
			put_number(&c->value, number, number_width(number));
		else
			c->problem =
				"seg=, off=, v=, t= and seq= take a number";
		return true;
	}
	return false;
}

static bool read_numbered(struct component *c, enum name_scheme scheme)
{
	bool ccnx = scheme == SCHEME_CCNX;
	bool hex = ccnx && !strncasecmp(c->label, "0x", 2);

	if (!*c->label || (!hex && c->label[strspn(c->label, "0123456789")]))
		return false;
	if (!parse_uint(c->label, 1, UINT16_MAX, &c->type)) {
		*(hex ? &c->objection :
			&c->problem) = "a component's type is from 1 to 65535";
		return true;
	}
	if (!ccnx) {
		read_text(c, c->text);
		return true;
	}
	unescape(c, c->text);
	if (c->type == SEGMENT_PAD)
		c->objection = "a CCNx name cannot hold padding";
	/* A struct name numbers as NDN does, so CCNx's 1 and 8 change places. */
	else if (c->type == SEGMENT_NAME)
		c->type = COMPONENT_GENERIC;
	else if (c->type == COMPONENT_GENERIC)
		c->type = SEGMENT_NAME;
	return true;
}

static bool read_digest(struct component *c, enum name_scheme scheme)
{
	uint8_t digest[SHA256_SIZE];
	size_t len;

	if (!keyword_is(c->label, "sha256digest|params-sha256"))
		return false;
	if (scheme == SCHEME_CCNX) {
		c->objection = "sha256digest= and params-sha256= belong to NDN";
	} else if (!parse_hex(c->text, digest, sizeof(digest), &len) ||
		   len != sizeof(digest)) {
		c->objection =
			"sha256digest= and params-sha256= take 64 hex digits";
	} else {
		c->type = keyword_is(c->label, "sha256digest") ?
				  COMPONENT_DIGEST :
				  COMPONENT_PARAMETERS;
		put_span(&c->value, SPAN(digest, len));
	}
	return true;
}

static bool read_segment(struct component *c, enum name_scheme scheme)
{
	uint64_t app;

	if (keyword_is(c->label, "name"))
		c->type = COMPONENT_GENERIC;
	else if (keyword_is(c->label, "ipid|payloadid"))
		c->type = SEGMENT_PAYLOAD_ID;
	else if (keyword_is(c->label, "nonce"))
		c->type = COMPONENT_NONCE;
	else if (keyword_is(c->label, "org"))
		c->type = SEGMENT_ORG;
	else if (keyword_is(c->label, "chunk|chunkmeta|meta|version|serial"))
		c->objection =
			"implementations of CCNx encode Chunk=, Version= and their kin differently, so give the type and the bytes, as in 5=%00";
	else if (strncasecmp(c->label, "app:", 4) &&
		 !keyword_is(c->label, "app"))
		return false;
	else if (c->label[3] &&
		 parse_uint(c->label + 4, 0, SEGMENT_APP_COUNT - 1, &app))
		c->type = SEGMENT_APP + app;
	else
		c->objection =
			"App: takes a number from 0 to 4095, as in App:0=";

	if (scheme != SCHEME_CCNX)
		c->objection =
			"Name=, App:, Chunk= and their kin are labels of CCNx names only";
	else if (!c->objection)
		unescape(c, c->text);
	return true;
}

static void read_labelled(struct component *c, enum name_scheme scheme)
{
	if (read_convention(c) || read_numbered(c, scheme) ||
	    scheme == SCHEME_RELEASED || read_digest(c, scheme) ||
	    read_segment(c, scheme))
		return;
	if (keyword_is(c->label, "seg|off|v|t|seq"))
		c->objection = "seg=, off=, v=, t= and seq= are in lower case";
	/* CCNx's list of labels is open, so this may be one that we lack. */
	else if (scheme == SCHEME_CCNX)
		c->objection = "what stands before = is no label that is known";
}

static void note_doubt(struct name_reading *reading, const char *objection)
{
	enum name_doubt doubt = objection ? DOUBT_BAD_LABEL : DOUBT_NO_LABEL;

	if (doubt <= reading->doubt)
		return;
	reading->doubt = doubt;
	reading->why = objection ?: "what stands before = is no label of NDN";
}

static const char *parse_component(struct name *name, char *text,
				   struct name_reading *reading)
{
	uint8_t value[NAME_BYTES_MAX];
	struct component c = { .label = text, .value = WRITER(value) };
	char *equals = strchr(text, '=');

	if (equals) {
		*equals = '\0';
		c.text = equals + 1;
		read_labelled(&c, reading->scheme);
		*equals = '=';
	}
	if (!c.problem && (!c.type || c.objection)) {
		if (equals)
			note_doubt(reading, c.objection);
		c.type = COMPONENT_GENERIC;
		c.value = WRITER(value);
		read_text(&c, text);
	}
	if (!c.problem &&
	    (c.value.failed || !name_add(name, c.type, written(&c.value, 0))))
		return TOO_LONG;
	return c.problem;
}

const char *name_parse(struct name *name, const char *text,
		       struct name_reading *reading)
{
	bool ccnx = !strncasecmp(text, "ccnx:", 5);
	char component[NAME_TEXT_SIZE];

	if (reading->scheme == SCHEME_AS_WRITTEN)
		reading->scheme = ccnx ? SCHEME_CCNX : SCHEME_NDN;
	if (ccnx || !strncasecmp(text, "ndn:", 4))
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
		problem = parse_component(name, component, reading);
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
