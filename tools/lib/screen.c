// SPDX-License-Identifier: GPL-2.0
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>
#include "lib/escape.h"
#include "lib/screen.h"

/* The alternate screen and a hidden cursor. */
#define ENTER "\033[?1049h\033[?25l"
#define LEAVE "\033[?25h\033[?1049l"
/* Without wrapping, a line that is too long cannot push the page up. */
#define BEGIN_PAGE "\033[?7l\033[H"
#define END_PAGE "\033[?7h"
#define ERASE_LINE "\033[K"
#define ERASE_BELOW "\033[J"
#define ELLIPSIS ".."

static bool entered;

struct screen_size screen_size(void)
{
	struct winsize size;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) || !size.ws_col ||
	    !size.ws_row)
		return (struct screen_size){ 80, 24 };
	return (struct screen_size){ size.ws_col, size.ws_row };
}

bool screen_is_utf8(void)
{
	locale_t locale = newlocale(LC_CTYPE_MASK, "", NULL);
	bool utf8 = locale && !strcmp(nl_langinfo_l(CODESET, locale), "UTF-8");

	if (locale)
		freelocale(locale);
	return utf8;
}

/* The program stays in the C locale, where wcwidth() knows only ASCII. */
static int char_width(uint32_t code)
{
	static locale_t utf8;
	locale_t old;
	int width;

	if (code < 0x80)
		return 1;
	utf8 = utf8 ?: newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	old = uselocale(utf8);
	width = wcwidth(code);
	uselocale(old);
	return width < 0 ? 1 : width;
}

/*
 * Returns the length in bytes of the longest prefix of @safe that fits in
 * *@room columns, and subtracts its width from *@room.
 */
static size_t take_columns(const char *safe, int *room)
{
	size_t len = strlen(safe), at = 0, n;
	uint32_t code;

	while ((n = utf8_decode(safe + at, len - at, &code)) &&
	       char_width(code) <= *room) {
		*room -= char_width(code);
		at += n;
	}
	return at;
}

static int width_of(const char *safe)
{
	int room = INT32_MAX;

	take_columns(safe, &room);
	return INT32_MAX - room;
}

static char *escaped(const char *text)
{
	size_t len = strlen(text);

	return escape_text(xcalloc(ESCAPED_SIZE(len), 1), ESCAPED_SIZE(len),
			   text, len);
}

int screen_width(const char *text)
{
	char *safe = escaped(text);
	int width = width_of(safe);

	free(safe);
	return width;
}

/* Names tend to differ at both ends, so it is the middle that goes. */
static int print_shortened(FILE *out, const char *safe, int width)
{
	int kept = width - (int)strlen(ELLIPSIS), room = kept / 2, skipped;
	const char *tail;

	if (kept < 2) {
		room = width;
		fwrite(safe, 1, take_columns(safe, &room), out);
		return width - room;
	}
	fwrite(safe, 1, take_columns(safe, &room), out);
	/* If a wide character straddles the cut, it is left out as well. */
	skipped = width_of(safe) - (kept - kept / 2);
	tail = safe + take_columns(safe, &skipped);
	if (skipped) {
		skipped = 2;
		tail += take_columns(tail, &skipped);
	}
	fprintf(out, ELLIPSIS "%s", tail);
	return kept / 2 - room + strlen(ELLIPSIS) + width_of(tail);
}

void screen_fit(FILE *out, const char *text, int width)
{
	char *safe = escaped(text);
	int used = width_of(safe);

	if (used <= width)
		fputs(safe, out);
	else
		used = print_shortened(out, safe, width);
	fprintf(out, "%*s", width > used ? width - used : 0, "");
	free(safe);
}

static bool in_background(void)
{
	pid_t foreground = tcgetpgrp(STDOUT_FILENO);

	return foreground > 0 && foreground != getpgrp();
}

void screen_show(const char *page)
{
	static bool restores_at_exit;

	if (in_background())
		return;
	if (!restores_at_exit)
		restores_at_exit = !atexit(screen_leave);
	fputs(entered ? BEGIN_PAGE : ENTER BEGIN_PAGE, stdout);
	entered = true;
	/* Erasing after a full line would take its last character too. */
	for (const char *end; *(end = strchrnul(page, '\n')); page = end + 1)
		printf(ERASE_LINE "%.*s\n", (int)(end - page), page);
	printf(ERASE_BELOW "%s" END_PAGE, page);
	fflush(stdout);
}

void screen_leave(void)
{
	if (!entered)
		return;
	entered = false;
	fputs(LEAVE, stdout);
	fflush(stdout);
}
