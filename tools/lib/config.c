// SPDX-License-Identifier: GPL-2.0
/* From bytes to lines to words. No input, output or allocation happens here. */
#include <string.h>
#include "lib/config.h"
#include "lib/escape.h"
#include "lib/parse.h"

enum encoding {
	UTF8,
	UTF16_LE,
	UTF16_BE
};

struct source {
	const uint8_t *at, *end;
	enum encoding encoding;
};

struct line {
	char text[CONFIG_LINE_MAX + 1];
	char *at, *end;
	/* The words are written over the text, which is never shorter. */
	char *out;
	char *word[CONFIG_WORDS_MAX];
	bool quoted[CONFIG_WORDS_MAX];
};

static bool starts_with(const struct source *s, const char *mark, size_t len)
{
	return (size_t)(s->end - s->at) >= len && !memcmp(s->at, mark, len);
}

/*
 * Without a byte-order mark, UTF-16 is recognised by the zero byte that each of
 * its ASCII characters has.
 */
static enum encoding guess_encoding(const struct source *s)
{
	size_t len = s->end - s->at, zeros[2] = { 0 };

	if (starts_with(s, "\xff\xfe", 2))
		return UTF16_LE;
	if (starts_with(s, "\xfe\xff", 2))
		return UTF16_BE;
	for (size_t i = 0; i < len; i++)
		zeros[i % 2] += !s->at[i];
	if (zeros[0] + zeros[1] <= len / 8)
		return UTF8;
	return zeros[1] > zeros[0] ? UTF16_LE : UTF16_BE;
}

/* The code unit that comes next, or -1 if there is no whole one. */
static int peek_unit(const struct source *s)
{
	if (s->encoding == UTF8)
		return s->at < s->end ? *s->at : -1;
	if (s->end - s->at < 2)
		return -1;
	return s->encoding == UTF16_LE ? s->at[0] | s->at[1] << 8 :
					 s->at[0] << 8 | s->at[1];
}

static bool take_unit(struct source *s, int min, int max)
{
	int unit = peek_unit(s);

	if (unit < min || unit > max)
		return false;
	s->at += s->encoding == UTF8 ? 1 : 2;
	return true;
}

static size_t utf8_encode(char out[4], uint32_t code)
{
	size_t n = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;

	for (size_t i = n - 1; i; i--, code >>= 6)
		out[i] = 0x80 | (code & 0x3f);
	out[0] = n == 1 ? code : (0xff00 >> n & 0xff) | code;
	return n;
}

/* Invalid text stays invalid: it is an error in a word, but not in a comment. */
static size_t take_utf8(struct source *s, char out[4])
{
	int unit = peek_unit(s), low;

	if (!take_unit(s, 0, 0xffff))
		return 0;
	if (s->encoding == UTF8) {
		out[0] = unit;
		return 1;
	}
	low = peek_unit(s);
	if (unit >= 0xd800 && unit <= 0xdbff && take_unit(s, 0xdc00, 0xdfff))
		unit = 0x10000 + ((unit & 0x3ff) << 10 | (low & 0x3ff));
	return utf8_encode(out, unit);
}

static int read_line(struct source *s, char text[CONFIG_LINE_MAX + 1],
		     struct error *err)
{
	char *end = text;

	while (s->at < s->end && !take_unit(s, '\n', '\n')) {
		char bytes[4];
		size_t n;

		if (take_unit(s, '\r', '\r')) {
			take_unit(s, '\n', '\n');
			break;
		}
		n = take_utf8(s, bytes);
		if (!n)
			return error_set(
				err,
				"the file ends inside a UTF-16 character; save it as UTF-8");
		/*
		 * A NUL suggests that the encoding was guessed wrong, and then
		 * later lines could be misread. So it is an error even in a
		 * comment.
		 */
		if (!bytes[0])
			return error_set(
				err,
				"a NUL character: this is not UTF-8 or UTF-16 text; save it as UTF-8");
		if (end - text + n > CONFIG_LINE_MAX)
			return error_set(err,
					 "the line is longer than %d bytes",
					 CONFIG_LINE_MAX);
		end = mempcpy(end, bytes, n);
	}
	*end = '\0';
	return 0;
}

static bool is_space(uint32_t code)
{
	switch (code) {
	case '\t':
	case '\v':
	case '\f':
	case ' ':
	case 0x00a0:
	case 0x1680:
	case 0x2000 ... 0x200b:
	case 0x202f:
	case 0x205f ... 0x2060:
	case 0x3000:
	case 0xfeff: /* a byte-order mark, also where files were joined */
		return true;
	default:
		return false;
	}
}

static bool is_curly_quote(uint32_t code)
{
	return code >= 0x2018 && code <= 0x201f;
}

static size_t peek_char(const struct line *l, uint32_t *code)
{
	return utf8_decode(l->at, l->end - l->at, code);
}

static bool skip_spaces(struct line *l)
{
	const char *start = l->at;
	uint32_t code;
	size_t n;

	while ((n = peek_char(l, &code)) && is_space(code))
		l->at += n;
	return l->at != start;
}

static bool at_end(const struct line *l)
{
	return !*l->at || *l->at == '#';
}

/* Returns the length of the character at @at, or -1. */
static int check_char(const char *at, struct error *err)
{
	uint32_t code;
	size_t n = utf8_decode(at, strnlen(at, 4), &code);

	if (!n)
		return error_set(
			err,
			"byte 0x%02x is not valid text; save the file as UTF-8",
			(uint8_t)*at);
	if (unicode_is_control(code) && code != '\t')
		return error_set(err, "control character U+%04X; remove it",
				 code);
	return n;
}

static int check_first_char(const char *at, struct error *err)
{
	uint32_t code;

	if (utf8_decode(at, strnlen(at, 4), &code) && is_curly_quote(code))
		return error_set(
			err, "a typographic quote; write a plain \" instead");
	return 0;
}

int config_check_word(const char *text, struct error *err)
{
	int n = check_first_char(text, err);

	while (n >= 0 && *(text += n))
		n = check_char(text, err);
	return n < 0 ? -1 : 0;
}

size_t config_space_len(const char *text)
{
	uint32_t code;
	size_t n = utf8_decode(text, strnlen(text, 4), &code);

	return n && is_space(code) ? n : 0;
}

static int copy_char(struct line *l, struct error *err)
{
	int n = check_char(l->at, err);

	if (n < 0)
		return -1;
	while (n--)
		*l->out++ = *l->at++;
	return 0;
}

static int copy_escape(struct line *l, struct error *err)
{
	const char *p = l->at + 1;

	if (*p == '"' || *p == '\\') {
		*l->out++ = *p;
		l->at += 2;
		return 0;
	}
	if (*p != 'x' || hex_digit(p[1]) < 0 || hex_digit(p[2]) < 0 ||
	    (p[1] == '0' && p[2] == '0'))
		return error_set(
			err,
			"expected \\\", \\\\ or \\x01 to \\xff after a backslash in quotes");
	*l->out++ = hex_digit(p[1]) * 16 + hex_digit(p[2]);
	l->at += 4;
	return 0;
}

static int copy_quoted(struct line *l, struct error *err)
{
	char quote = *l->at++;

	while (*l->at != quote) {
		bool escape = quote == '"' && *l->at == '\\';

		if (!*l->at)
			return error_set(
				err,
				"expected a closing %c, found the end of the line",
				quote);
		if (escape ? copy_escape(l, err) : copy_char(l, err))
			return -1;
	}
	l->at++;
	if (!at_end(l) && !skip_spaces(l))
		return error_set(err, "expected a space after the closing %c",
				 quote);
	return 0;
}

static int copy_bare(struct line *l, struct words *w)
{
	if (check_first_char(l->at, w->err))
		return -1;
	while (!at_end(l)) {
		if (skip_spaces(l))
			return 0;
		if (copy_char(l, w->err))
			return -1;
	}
	w->cut = *l->at == '#';
	return 0;
}

static int split_line(struct line *l, struct words *w)
{
	skip_spaces(l);
	for (bool last = at_end(l); !last;) {
		bool quoted = *l->at == '"' || *l->at == '\'';

		if (w->count == CONFIG_WORDS_MAX)
			return error_set(w->err,
					 "the line has more than %d words",
					 CONFIG_WORDS_MAX);
		l->quoted[w->count] = quoted;
		l->word[w->count++] = l->out;
		if (quoted ? copy_quoted(l, w->err) : copy_bare(l, w))
			return -1;
		/* Test this first, as the NUL below may overwrite a #. */
		last = at_end(l);
		*l->out++ = '\0';
	}
	return 0;
}

int config_each_line(const char *name, const void *data, size_t len,
		     config_line_fn fn, void *ctx, struct error *err)
{
	struct source s = { .at = data };
	char text[CONFIG_LINE_MAX + 1];
	int ret = 0;

	if (!len)
		return 0;
	if (len > CONFIG_FILE_MAX)
		return error_set(err, "%s: the file is larger than %d MiB",
				 name, CONFIG_FILE_MAX >> 20);
	s.end = s.at + len;
	s.encoding = guess_encoding(&s);
	for (unsigned int number = 1; !ret && s.at < s.end; number++) {
		ret = read_line(&s, text, err) ?: fn(text, number, ctx, err);
		if (ret < 0)
			return error_set(err, "%s:%u: %s", name, number,
					 err->text);
	}
	return 0;
}

int config_parse_line(const char *text, unsigned int number, words_fn fn,
		      void *ctx, struct error *err)
{
	struct words w;
	struct line l;

	l.at = l.out = l.text;
	l.end = mempcpy(l.text, text, strnlen(text, CONFIG_LINE_MAX));
	*l.end = '\0';
	words_init(&w, 0, l.word, err);
	w.quoted = l.quoted;
	w.line = number;
	if (split_line(&l, &w) || (w.count && (fn(&w, ctx) || words_end(&w))))
		return -1;
	return 0;
}

struct parser {
	words_fn fn;
	void *ctx;
};

static int parse_words(const char *text, unsigned int number, void *ctx,
		       struct error *err)
{
	const struct parser *parser = ctx;

	return config_parse_line(text, number, parser->fn, parser->ctx, err);
}

int config_parse(const char *name, const void *data, size_t len, words_fn fn,
		 void *ctx, struct error *err)
{
	return config_each_line(name, data, len, parse_words,
				&(struct parser){ fn, ctx }, err);
}

static bool needs_quotes(const char *word)
{
	size_t len = strlen(word), n;
	uint32_t code;

	for (size_t at = 0; at < len; at += n) {
		n = utf8_decode(word + at, len - at, &code);
		if (!n || is_space(code) || unicode_is_control(code) ||
		    is_curly_quote(code) || strchr("#\"'", word[at]))
			return true;
	}
	return !len;
}

void config_write_word(FILE *out, const char *word)
{
	if (!needs_quotes(word)) {
		fputs(word, out);
		return;
	}
	fputc('"', out);
	for (size_t len = strlen(word), n; len; word += n, len -= n) {
		char safe[ESCAPED_SIZE(4)];
		uint32_t code;

		n = utf8_decode(word, len, &code) ?: 1;
		if (*word == '"' || *word == '\\')
			fputc('\\', out);
		fputs(escape_text(safe, sizeof(safe), word, n), out);
	}
	fputc('"', out);
}
