// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include "lib/parse.h"
#include "lib/words.h"

/* A longer word is cut short in a message, so that the rest still fits. */
#define SHOWN_MAX 80

void words_init(struct words *w, int argc, char *const *argv, struct error *err)
{
	*w = (struct words){ .word = argv, .count = argc, .err = err };
}

const char *words_peek(const struct words *w)
{
	return w->next < w->count ? w->word[w->next] : NULL;
}

static PRINTF(3, 0) int mismatch(struct words *w, const char *found,
				 const char *fmt, va_list ap)
{
	char what[sizeof(w->err->text)];

	vsnprintf(what, sizeof(what), fmt, ap);
	if (!found)
		return error_set(w->err, "expected %s, found %s", what,
				 w->line ? "the end of the line" : "nothing");
	return error_set(w->err, "expected %s, found \"%.*s%s\"", what,
			 SHOWN_MAX, found,
			 strlen(found) > SHOWN_MAX ? "..." : "");
}

int words_expected(struct words *w, const char *fmt, ...)
{
	va_list ap;

	va_start(ap, fmt);
	mismatch(w, words_peek(w), fmt, ap);
	va_end(ap);
	return -1;
}

int words_reject(struct words *w, const char *fmt, ...)
{
	va_list ap;

	va_start(ap, fmt);
	mismatch(w, w->next ? w->word[w->next - 1] : NULL, fmt, ap);
	va_end(ap);
	return -1;
}

/* No parser takes the empty word, so it can stand for a missing one. */
static const char *upcoming(const struct words *w)
{
	return words_peek(w) ?: "";
}

static bool take_if(struct words *w, bool good)
{
	w->next += good;
	return good;
}

bool words_accept(struct words *w, const char *keyword)
{
	return take_if(w, words_peek(w) && keyword_is(upcoming(w), keyword));
}

/* Builds "a, b or c" in @list, leaving out the aliases. */
static void list_keyword(struct error *list, const char *keyword, bool last)
{
	const char *joint = !list->text[0] ? "" : last ? " or " : ", ";

	error_set(list, "%s%s%.*s", list->text, joint,
		  (int)strcspn(keyword, "|"), keyword);
}

int words_expect(struct words *w, const char *keyword)
{
	if (words_accept(w, keyword))
		return 0;
	return words_expected(w, "\"%.*s\"", (int)strcspn(keyword, "|"),
			      keyword);
}

int words_choice(struct words *w, const char *const *keywords)
{
	struct error list = { "" };

	for (int i = 0; keywords[i]; i++)
		if (words_accept(w, keywords[i]))
			return i;
	for (int i = 0; keywords[i]; i++)
		list_keyword(&list, keywords[i], !keywords[i + 1]);
	return words_expected(w, "%s", list.text);
}

int words_dispatch(struct words *w, const struct keyword *table, void *ctx)
{
	struct error list = { "" };

	for (const struct keyword *k = table; k->name; k++)
		if (words_accept(w, k->name))
			return k->parse(w, ctx);
	for (const struct keyword *k = table; k->name; k++)
		list_keyword(&list, k->name, !k[1].name);
	return words_expected(w, "%s", list.text);
}

int words_end(struct words *w)
{
	if (!words_peek(w))
		return 0;
	return words_expected(w, "%s",
			      w->line ? "the end of the line" : "nothing more");
}

int words_string(struct words *w, const char *what, const char **value)
{
	if (!words_peek(w))
		return words_expected(w, "%s", what);
	*value = w->word[w->next++];
	return 0;
}

int words_copy(struct words *w, const char *what, char *buf, size_t size)
{
	const char *word = upcoming(w);

	if (!take_if(w, *word && strlen(word) < size))
		return words_expected(w, "%s of 1 to %zu bytes", what,
				      size - 1);
	strcpy(buf, word);
	return 0;
}

int words_uint(struct words *w, const char *what, uint64_t min, uint64_t max,
	       uint64_t *value)
{
	if (take_if(w, parse_uint(upcoming(w), min, max, value)))
		return 0;
	return words_expected(w, "%s from %" PRIu64 " to %" PRIu64, what, min,
			      max);
}

int words_u32(struct words *w, const char *what, uint32_t min, uint32_t max,
	      uint32_t *value)
{
	uint64_t wide;

	if (words_uint(w, what, min, max, &wide))
		return -1;
	*value = wide;
	return 0;
}

int words_duration(struct words *w, const char *what, int64_t min, int64_t max,
		   int64_t *value)
{
	char low[DURATION_TEXT_SIZE], high[DURATION_TEXT_SIZE];

	if (take_if(w, parse_duration(upcoming(w), min, max, value)))
		return 0;
	return words_expected(w, "%s from %s to %s (written like 0.5 or 500ms)",
			      what, format_duration(low, min),
			      format_duration(high, max));
}

static int take_or_expect(struct words *w, bool good, const char *what)
{
	return take_if(w, good) ? 0 : words_expected(w, "%s", what);
}

int words_on_off(struct words *w, bool *value)
{
	return take_or_expect(w, parse_on_off(upcoming(w), value), "on or off");
}

int words_ip(struct words *w, union ip_addr *addr)
{
	return take_or_expect(w, parse_ip(upcoming(w), addr), "an IP address");
}

int words_ip_port(struct words *w, uint16_t default_port, union ip_addr *addr)
{
	return take_or_expect(w, parse_ip_port(upcoming(w), default_port, addr),
			      "an IP address, IPV4:PORT or [IPV6]:PORT");
}

int words_ip_prefix(struct words *w, struct ip_prefix *prefix)
{
	return take_or_expect(
		w, parse_ip_prefix(upcoming(w), prefix),
		"a prefix with no host bits set, such as 192.0.2.0/24, 2001:db8::/32 or any");
}

int words_mac(struct words *w, struct mac *mac)
{
	return take_or_expect(w, parse_mac(upcoming(w), mac),
			      "a MAC address such as 02:00:5e:00:53:01");
}

int words_nsap(struct words *w, struct nsap *nsap)
{
	return take_or_expect(
		w, parse_nsap(upcoming(w), nsap),
		"an NSAP of up to 20 octets, such as 49.0001.0200.5e00.5301.00");
}

int words_nsap_prefix(struct words *w, struct nsap *nsap, unsigned int *bits)
{
	return take_or_expect(w, parse_nsap_prefix(upcoming(w), nsap, bits),
			      "an NSAP prefix such as 49.0001");
}
