// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <strings.h>

#include "interledger/wire/http_head.h"

static bool is_blank(uint8_t byte)
{
	return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

static struct span trim(struct span text)
{
	while (text.len && is_blank(text.data[0]))
		text = SPAN(text.data + 1, text.len - 1);
	while (text.len && is_blank(text.data[text.len - 1]))
		text.len--;
	return text;
}

static bool is_word(struct span text, const char *word)
{
	return text.len == strlen(word) &&
	       !strncasecmp((const char *)text.data, word, text.len);
}

/* Moves what precedes @mark to @part, and drops the mark. False with no mark. */
static bool cut(struct span *text, char mark, struct span *part)
{
	const uint8_t *at = text->len ? memchr(text->data, mark, text->len) :
					NULL;

	if (!at)
		return false;
	*part = span_between(text->data, at);
	*text = span_between(at + 1, span_end(*text));
	return true;
}

/*
 * Whether @line matches @pattern up to the end of the shorter. A 9 in @pattern
 * stands for any digit.
 */
static bool begins_like(struct span line, const char *pattern)
{
	for (size_t i = 0; i < line.len && pattern[i]; i++)
		if (pattern[i] == '9' ? !isdigit(line.data[i]) :
					line.data[i] != (uint8_t)pattern[i])
			return false;
	return true;
}

enum http_head_result http_head_decode(struct span bytes,
				       struct http_head *head)
{
	static const char pattern[] = "HTTP/1.9 999";
	const size_t end = strlen(pattern);
	struct span rest = bytes, line;

	if (!begins_like(bytes, pattern) ||
	    (bytes.len > end && !is_blank(bytes.data[end])))
		return HTTP_HEAD_MALFORMED;
	if (!cut(&rest, '\n', &line))
		return HTTP_HEAD_PARTIAL;
	head->status = 0;
	for (size_t i = end - 3; i < end; i++)
		head->status = head->status * 10 + line.data[i] - '0';
	head->fields = rest;
	do {
		if (!cut(&rest, '\n', &line))
			return HTTP_HEAD_PARTIAL;
	} while (line.len && !span_is(line, "\r"));
	head->fields.len = line.data - head->fields.data;
	head->len = bytes.len - rest.len;
	return HTTP_HEAD_COMPLETE;
}

/* Takes headers from @fields up to the next that is called @name. */
static bool next_value(struct span *fields, const char *name,
		       struct span *value)
{
	struct span found, more;

	while (cut(fields, '\n', value)) {
		/* A line that begins with a blank continues the one before. */
		while (fields->len && is_blank(fields->data[0]) &&
		       cut(fields, '\n', &more))
			*value = span_between(value->data, span_end(more));
		if (cut(value, ':', &found) && is_word(found, name)) {
			*value = trim(*value);
			return true;
		}
	}
	return false;
}

struct span http_head_find(const struct http_head *head, const char *name)
{
	struct span fields = head->fields, value;

	return next_value(&fields, name, &value) ? value : SPAN_NONE;
}

bool http_head_lists(const struct http_head *head, const char *name,
		     const char *word)
{
	struct span fields = head->fields, value;

	while (next_value(&fields, name, &value))
		if (http_list_has(value, word))
			return true;
	return false;
}

bool http_list_has(struct span list, const char *word)
{
	struct span item;

	while (cut(&list, ',', &item))
		if (is_word(trim(item), word))
			return true;
	return is_word(trim(list), word);
}
