// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include "isis/show/text.h"

struct text text_of(const char *string)
{
	return (struct text){ string, string + strlen(string) };
}

bool text_line(struct text *text, char line[LINE_SIZE])
{
	size_t len = text->end - text->at;
	const char *start = text->at, *newline;

	if (!len)
		return false;
	newline = memchr(start, '\n', len);
	text->at = newline ? newline + 1 : text->end;
	if (newline)
		len = newline - start;
	if (len >= LINE_SIZE)
		len = LINE_SIZE - 1;
	memcpy(line, start, len);
	line[len] = '\0';
	return true;
}

typedef bool (*ends_fn)(const char *line, const char *heading);

static PRINTF(3, 0) struct text
	text_under(struct text text, ends_fn ends, const char *fmt, va_list ap)
{
	char heading[LINE_SIZE], line[LINE_SIZE];
	struct text part;

	vsnprintf(heading, sizeof(heading), fmt, ap);
	while (text_line(&text, line) && strcmp(line, heading))
		;
	part = (struct text){ text.at, text.at };
	while (text_line(&text, line) && !ends(line, heading))
		part.end = text.at;
	return part;
}

/* A row may begin with any host name, but only a heading ends in a colon. */
static bool ends_section(const char *line, const char *heading)
{
	return !strncmp(line, heading, strcspn(heading, " ") + 1) &&
	       line[strlen(line) - 1] == ':';
}

static bool ends_paragraph(const char *line, const char *heading UNUSED)
{
	return !*line;
}

struct text text_section(struct text text, const char *fmt, ...)
{
	va_list ap;

	va_start(ap, fmt);
	text = text_under(text, ends_section, fmt, ap);
	va_end(ap);
	return text;
}

struct text text_paragraph(struct text text, const char *fmt, ...)
{
	va_list ap;

	va_start(ap, fmt);
	text = text_under(text, ends_paragraph, fmt, ap);
	va_end(ap);
	return text;
}

char *after(char *line, const char *prefix)
{
	size_t len = strlen(prefix);

	return strncmp(line, prefix, len) ? NULL : line + len;
}

char *value_of(char *line, const char *key)
{
	char *rest = after(line + strspn(line, " "), key);

	return rest ? after(rest + strspn(rest, " "), ": ") : NULL;
}

char *trim_end(char *string)
{
	for (size_t len = strlen(string); len && string[len - 1] == ' ';)
		string[--len] = '\0';
	return string;
}

size_t split(char *line, const char *separators, const char **words,
	     size_t room)
{
	size_t count = 0;
	char *state;

	for (size_t i = 0; i < room; i++)
		words[i] = "";
	for (char *word = strtok_r(line, separators, &state); word;
	     word = strtok_r(NULL, separators, &state), count++)
		if (count < room)
			words[count] = word;
	return count;
}
