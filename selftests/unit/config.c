// SPDX-License-Identifier: GPL-2.0
/* The reader of config files, on files as people save them. */
#include <iconv.h>
#include <stdlib.h>
#include "lib/config.h"
#include "unit/capture.h"

#define PARSE(literal) parse(literal, sizeof(literal) - 1)

static struct error err;

static int record(struct words *w, void *out)
{
	fprintf(out, "%u:", w->line);
	while (words_peek(w))
		fprintf(out, "<%s>", w->word[w->next++]);
	return 0;
}

/* The words that were read, as 1:<a><b>2:<c>, or the error. */
static const char *parse(const char *data, size_t len)
{
	static char result[2 * CONFIG_LINE_MAX];
	FILE *out = fmemopen(result, sizeof(result), "w");
	int ret;

	result[0] = '\0';
	ret = config_parse("f", data, len, record, out, &err);
	fclose(out);
	return ret ? err.text : result;
}

static const char *parse_as(const char *encoding, char *text)
{
	size_t left = strlen(text), room = 1024;
	iconv_t converter = iconv_open(encoding, "UTF-8");
	char bytes[1024], *end = bytes;

	CHECK_EQ(iconv(converter, &text, &left, &end, &room), 0);
	iconv_close(converter);
	return parse(bytes, end - bytes);
}

TEST(every_encoding_and_line_end)
{
	static const char *const encodings[] = { "UTF-8", "UTF-16LE",
						 "UTF-16BE" };
	static const char *const ends[] = { "\n", "\r\n", "\r" };
	char text[128];

	for (size_t e = 0; e < ARRAY_SIZE(encodings); e++) {
		for (size_t i = 0; i < 4 * ARRAY_SIZE(ends); i++) {
			const char *end = ends[i / 4];

			sprintf(text,
				"%sa b%s%s# note%s \u00e9\U0001f600\u010a%s",
				i & 1 ? "\ufeff" : "", end, end, end,
				i & 2 ? end : "");
			CHECK_STR(parse_as(encodings[e], text),
				  "1:<a><b>4:<\u00e9\U0001f600\u010a>");
		}
	}
}

TEST(spaces_and_comments)
{
	CHECK_STR(PARSE(""), "");
	CHECK_STR(PARSE("\ta\u00a0b\u3000c\u200b  d\u202f\n"),
		  "1:<a><b><c><d>");
	CHECK_STR(PARSE("a#b c\n#\nd #\"\n"), "1:<a>3:<d>");
	CHECK_STR(PARSE("a # Latin-1 \xe9 harms no comment"), "1:<a>");
	CHECK_STR(PARSE("\ufeffa\n\ufeffb\n"), "1:<a>2:<b>");
}

TEST(quotes)
{
	CHECK_STR(PARSE("\"a #b\" 'c\\\"' \"\" it's"),
		  "1:<a #b><c\\\"><><it's>");
	CHECK_STR(PARSE("\"\\\"\\\\\\xff\"#c"), "1:<\"\\\xff>");
	CHECK_HAS(PARSE("\n\"a"), "f:2: expected a closing \"");
	CHECK_HAS(PARSE("\"a\"b"), "f:1: expected a space");
	CHECK_HAS(PARSE("\"\\x00\""), "after a backslash");
	CHECK_HAS(PARSE("\"\\"), "after a backslash");
	CHECK_HAS(PARSE("\u201ca\u201d"), "typographic quote");
}

TEST(what_is_not_text_is_named)
{
	CHECK_HAS(PARSE("a\ncaf\xe9\n"), "f:2: byte 0xe9");
	CHECK_HAS(PARSE("a\033[2J"), "U+001B");
	CHECK_HAS(PARSE("a long first line\n# \0\n"), "f:2: a NUL");
	CHECK_HAS(PARSE("\xff\xfe"
			"a\0b"),
		  "ends inside a UTF-16");
	CHECK_HAS(PARSE("\xff\xfe\x01\xd8"
			"a\0"),
		  "not valid text");
	CHECK_HAS(parse_as("UTF-32", "a\n"), "save it as UTF-8");
}

TEST(limits)
{
	static char text[CONFIG_LINE_MAX + 1];

	memset(text, 'a', sizeof(text));
	CHECK_EQ(strlen(parse(text, CONFIG_LINE_MAX)), CONFIG_LINE_MAX + 4);
	CHECK_HAS(parse(text, sizeof(text)),
		  "f:1: the line is longer than 8192");
	for (size_t i = 1; i < sizeof(text); i += 2)
		text[i] = ' ';
	CHECK_EQ(strlen(parse(text, 2 * CONFIG_WORDS_MAX)),
		 2 + 3 * CONFIG_WORDS_MAX);
	CHECK_HAS(parse(text, 2 * CONFIG_WORDS_MAX + 1),
		  "more than 1024 words");
	CHECK(config_read("/dev/zero", record, NULL, &err));
	CHECK_STR(err.text, "/dev/zero: the file is larger than 64 MiB");
	CHECK(config_read("/", record, NULL, &err));
	CHECK_STR(err.text, "cannot read /: Is a directory");
}

static const char *on_stdin(const char *text)
{
	int fds[2];

	CHECK(!pipe(fds));
	CHECK_EQ(write(fds[1], text, strlen(text)), strlen(text));
	close(fds[1]);
	dup2(fds[0], STDIN_FILENO);
	close(fds[0]);
	return "-";
}

static int parse_switch(struct words *w, void *on)
{
	return words_on_off(w, on);
}

static int parse_line(struct words *w, void *on)
{
	static const struct keyword table[] = {
		{ "probe", parse_switch }, { "colour|color", parse_switch }, {}
	};

	return words_dispatch(w, table, on);
}

TEST(keywords)
{
	bool on = false;

	CHECK(!config_read(on_stdin("probe off\nCOLOR ON"), parse_line, &on,
			   &err) &&
	      on);
	CHECK(config_read(on_stdin("\nprob on"), parse_line, &on, &err));
	CHECK_STR(err.text,
		  "stdin:2: expected probe or colour, found \"prob\"");
	CHECK(config_read(on_stdin("probe"), parse_line, &on, &err));
	CHECK_STR(err.text,
		  "stdin:1: expected on or off, found the end of the line");
	CHECK(config_read(on_stdin("probe on off"), parse_line, &on, &err));
	CHECK_STR(err.text,
		  "stdin:1: expected the end of the line, found \"off\"");
}

TEST(secrets_are_whole_and_never_shown)
{
	static const char *const bad[] = { "xyz#1", "xyz xyz", "xyz\nxyz",
					   "xyzxyzxyz", "# xyz" };
	char secret[8];

	CHECK(!config_read_secret(on_stdin("\ufeff# token\r\n'xyz#1'\r\n"),
				  secret, sizeof(secret), &err));
	CHECK_STR(secret, "xyz#1");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		CHECK(config_read_secret(on_stdin(bad[i]), secret,
					 sizeof(secret), &err));
		CHECK(!strstr(err.text, "xyz"));
	}
}

TEST(words_are_quoted_only_if_they_must_be)
{
	static const char *const words[] = { "eth0", "a\\b",   "",	"a#",
					     "\"\\", "\xff\n", "\u00a0" };
	const char *text;

	capture_begin(stdout);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		config_write_word(stdout, words[i]);
		putchar(' ');
	}
	text = capture_end(stdout);
	CHECK_STR(
		text,
		"eth0 a\\b \"\" \"a#\" \"\\\"\\\\\" \"\\xff\\x0a\" \"\u00a0\" ");
	CHECK_STR(parse(text, strlen(text)),
		  "1:<eth0><a\\b><><a#><\"\\><\xff\n><\u00a0>");
}
