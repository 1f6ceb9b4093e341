// SPDX-License-Identifier: GPL-2.0
/*
 * A first pass finds the form of a list, and a second reads it. A list is a
 * table if it has a header row, or a comma or semicolon after a proxy. Tabs alone
 * do not make one, since they also separate the words of a plain list.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include "eping/header.h"
#include "eping/list.h"
#include "lib/parse.h"

/*
 * The header must be within this many lines, not counting comments. Lines above
 * it are titles, such as "Core links, March", and are skipped.
 */
#define TITLE_LINES_MAX 100
#define KEYWORDS "name|index|address|nsap|neighbor|neighbour"
#define DIGITS "0123456789"
/* Some devices put a space between these words and a number, as in "port 2". */
#define NUMBERED "port|port-channel|slot|vlan|ethernet|tunnel|loopback"

struct list {
	list_fn fn;
	void *ctx;
	/* The form. The separator is 0 in a plain list. */
	char separator;
	unsigned int header_line, titles, separator_line;
	/* The first line with a tab between its proxy and a target, or 0. */
	unsigned int first_tab_line;
	unsigned int rows, rows_ending_in_tab;
	bool data_seen;
	struct header header;
	/* A row is gathered here, since a quoted cell may span lines. */
	char text[CONFIG_LINE_MAX + 1];
	unsigned int row_line;
	struct cells row;
	char labels[CELLS_MAX * (LABEL_NAME_SIZE + 1) + CONFIG_LINE_MAX];
};

/*
 * Whether a line is empty or a comment. "#," and "#;" begin no comment, because
 * "#" may be the heading of a column of row numbers.
 */
static bool is_blank(const char *text)
{
	text = cells_skip_spaces(text, '\0');
	return !*text || (*text == '#' && !(text[1] && strchr(",;", text[1])));
}

/* Excel may write a line such as "sep=;" at the top of a file. */
static bool names_separator(const char *text)
{
	text = cells_skip_spaces(text, '\0');
	return !strncasecmp(text, "sep=", 4) && strlen(text) == 5;
}

/* Copies the first word or cell, and returns the character that follows it. */
static char first_word(const char *text, char word[HOST_SIZE])
{
	size_t len = 0;

	text = cells_skip_spaces(text, '\0');
	for (; *text && !strchr(",;#", *text) && !config_space_len(text);
	     text++)
		if (len < HOST_SIZE - 1 && !strchr("\"'", *text))
			word[len++] = *text;
	word[len] = '\0';
	return *cells_skip_spaces(text, '\t');
}

static bool is_address(const char *word)
{
	struct ip_prefix prefix;
	union ip_addr addr;

	return parse_ip(word, &addr) ||
	       (strchr(word, '/') && parse_ip_prefix(word, &prefix));
}

/* The text after the first word, and after the separator that follows it. */
static const char *after_word(const char *text)
{
	text = cells_skip_spaces(text, '\0');
	while (*text && !strchr(",;", *text) && !config_space_len(text))
		text++;
	text = cells_skip_spaces(text, '\0');
	return text + (*text == ',' || *text == ';');
}

static bool is_capital(const char *word)
{
	return isupper((unsigned char)*word);
}

/*
 * Whether a word is like "eth0" or "core1". Such a word names a link or a host,
 * and is unlikely in a title or a heading.
 */
static bool is_numbered(const char *word)
{
	return isalpha((unsigned char)*word) && strpbrk(word, DIGITS);
}

static bool begins_with_target(const char *text)
{
	char word[HOST_SIZE];

	first_word(text, word);
	return is_numbered(word) || is_address(word) || !strcmp(word, "lo") ||
	       (keyword_is(word, KEYWORDS) && !is_blank(after_word(text)));
}

/* "router name eth0" asks a host that is called router, and is no header. */
static bool is_plain_line(const struct cells *row)
{
	for (int i = 1; i + 1 < row->count; i++) {
		if (!keyword_is(row->cell[i], KEYWORDS))
			continue;
		if (strpbrk(row->cell[i + 1], DIGITS ":") ||
		    (i == 1 && !strcmp(row->cell[i], "name") &&
		     !keyword_is(row->cell[0], "proxy")))
			return true;
	}
	return row->count > 1 && strpbrk(row->cell[1], DIGITS) &&
	       !strchr(row->cell[1], ' ');
}

static bool splits_as_header(struct list *l, const char *text, char separator)
{
	struct error ignored;

	return !cells_split(&l->row, text, separator, &ignored) &&
	       is_header(&l->row) &&
	       (strchr(",;", separator) || !is_plain_line(&l->row));
}

static bool find_header(struct list *l, const char *text, unsigned int number)
{
	for (const char *separator = "\t;,"; *separator; separator++) {
		if (splits_as_header(l, text, *separator)) {
			l->separator = *separator;
			l->header_line = number;
			return true;
		}
	}
	return false;
}

static int survey_line(const char *text, unsigned int number, void *ctx,
		       struct error *err)
{
	char word[HOST_SIZE], next = first_word(text, word);
	struct list *l = ctx;

	if (is_blank(text) || names_separator(text))
		return 0;
	l->data_seen |= is_address(word);
	if (!l->data_seen && l->titles++ < TITLE_LINES_MAX &&
	    find_header(l, text, number))
		return header_read(&l->header, &l->row, err) ?: 1;
	if ((next == ',' || next == ';') && *word && !l->separator) {
		l->separator = next;
		l->separator_line = number;
	}
	l->rows++;
	if (next != '\t')
		return 0;
	text = cells_skip_spaces(strchr(cells_skip_spaces(text, '\0'), '\t'),
				 '\0');
	l->rows_ending_in_tab += !*text;
	if (!is_blank(text) && !l->first_tab_line)
		l->first_tab_line = number;
	return 0;
}

/* Splits "index 7" in two. Any other cell is one value, even with spaces. */
static int split_target(char *cell, char *words[2])
{
	char *end = cell, saved;

	words[0] = cell;
	while (*end && !config_space_len(end))
		end++;
	words[1] = end + (cells_skip_spaces(end, '\0') - end);
	saved = *end;
	*end = '\0';
	if (saved && keyword_is(cell, KEYWORDS))
		return 2;
	*end = saved;
	return 1;
}

static struct label_set gather_labels(struct list *l)
{
	char *end = l->labels;

	for (int i = 0; l->header_line && i < l->row.count; i++) {
		if (!*l->header.label[i] || !*l->row.cell[i])
			continue;
		end = stpcpy(end, l->header.label[i]) + 1;
		end = stpcpy(end, l->row.cell[i]);
		if (l->row.comment && i == l->row.count - 1)
			end = stpcpy(end, l->row.comment);
		end++;
	}
	return (struct label_set){ l->labels, end - l->labels };
}

static int take_target(struct list *l, char *proxy, const char *keyword,
		       char *target, struct error *err)
{
	static const bool quoted[] = { true, true, true };
	char *words[] = { proxy, (char *)keyword, target };
	struct words w;

	if (!*proxy)
		return error_set(err, "the cell for the proxy is empty");
	if (!*target)
		return error_set(
			err,
			"the cell for the target is empty; to probe the proxy itself, write its address there");
	if (config_check_word(proxy, err) || config_check_word(target, err))
		return -1;
	words_init(&w, keyword ? 3 : 1 + split_target(target, words + 1), words,
		   err);
	w.quoted = quoted;
	w.line = l->row_line;
	return l->fn(&w, gather_labels(l), l->ctx) ?: words_end(&w);
}

static int refuse_comment(const struct cells *row, struct error *err)
{
	return error_set(
		err,
		"the # after \"%s\" could begin a comment or be part of the name; quote the name",
		row->cell[row->count - 1]);
}

static int refuse_header(struct error *err)
{
	return error_set(
		err,
		"this header row names no column of targets; call one interface or target");
}

/* A first row such as "Router,Uplink", above rows of addresses. */
static bool is_unknown_header(const struct list *l)
{
	return l->data_seen && has_proxy_heading(&l->row) &&
	       !is_address(l->row.cell[0]) && !is_numbered(l->row.cell[0]) &&
	       !begins_with_target(l->row.cell[1]) &&
	       !keyword_is(l->row.cell[1], KEYWORDS);
}

static int take_headed_row(struct list *l, struct error *err)
{
	const struct header *h = &l->header;
	struct cells *row = &l->row;

	if (row->count > h->count)
		return error_set(
			err,
			"%d cells, but the header in line %u has %d; quote a cell that holds the separator",
			row->count, l->header_line, h->count);
	if (row->comment &&
	    (row->count - 1 == h->proxy || row->count - 1 == h->target))
		return refuse_comment(row, err);
	return take_target(l, row->cell[h->proxy], h->keyword,
			   row->cell[h->target], err);
}

static int take_bare_row(struct list *l, struct error *err)
{
	struct cells *row = &l->row;
	bool keyword = keyword_is(row->cell[1], KEYWORDS);

	if (!strchr(l->text, l->separator))
		return error_set(
			err,
			"expected PROXY%cTARGET as in line %u; a title needs a # before it, or a header row such as proxy%cinterface below it",
			l->separator, l->separator_line, l->separator);
	if (keyword_is(row->cell[0], "proxy|host|hostname|device|ip|address") ||
	    (l->row_line <= l->separator_line && is_unknown_header(l)))
		return refuse_header(err);
	if (row->comment && isdigit((unsigned char)*after_word(row->comment)))
		return refuse_comment(row, err);
	if (row->count > 2 + keyword)
		return error_set(
			err,
			"%d cells, and no header row to say what they are; begin with one such as proxy%cinterface%csite",
			row->count, l->separator, l->separator);
	return take_target(l, row->cell[0], keyword ? row->cell[1] : NULL,
			   row->cell[1 + keyword], err);
}

/* A row whose labels happen to be "router" and "link" is not a header. */
static bool is_second_header(const struct list *l, struct header *h)
{
	struct error ignored;

	return is_header(&l->row) && !header_read(h, &l->row, &ignored) &&
	       (h->proxy == l->header.proxy || h->target == l->header.proxy);
}

/* Where two lists were joined, the second must have the same columns. */
static int take_row(struct list *l, struct error *err)
{
	struct header again;

	if (!is_second_header(l, &again))
		return l->header_line ? take_headed_row(l, err) :
					take_bare_row(l, err);
	if (header_equal(&again, &l->header))
		return 0;
	return error_set(
		err,
		"a header row that differs from the rows above it; give each table a file of its own");
}

/*
 * Lines above the header are skipped as titles. If another list was pasted in
 * front, its targets would be lost silently, so a line that looks like a target
 * is refused.
 */
static int check_title(const struct list *l, const char *text,
		       struct error *err)
{
	char word[HOST_SIZE], next = first_word(text, word);
	bool in_cell = next && strchr(",;\t", next);
	bool dotted = isalpha((unsigned char)*word) && strchr(word, '.');
	const char *rest = after_word(text);

	if (is_blank(text) || names_separator(text) || !*word)
		return 0;
	if (!begins_with_target(rest) &&
	    !((in_cell || !next) && (is_numbered(word) || dotted)) &&
	    !(in_cell && islower((unsigned char)*word) &&
	      isalnum((unsigned char)*rest)))
		return 0;
	return error_set(
		err,
		"this could be a title or a target; move it below the header in line %u, or put \"# \" before it",
		l->header_line);
}

/*
 * A spreadsheet does not quote a cell such as "#N/A" or "#4711", so a row that
 * begins with one looks like a comment. Such a line is refused.
 */
static int check_comment(struct list *l, const char *text, struct error *err)
{
	const char *at = cells_skip_spaces(text, '\0');

	at += strspn(at, "#");
	if (config_space_len(at) || !strchr(at, l->separator) || !*at ||
	    splits_as_header(l, at, l->separator))
		return 0;
	return error_set(
		err,
		"this could be a comment or a row; put a space after the # of a comment, or quote the cell");
}

static int read_row(const char *text, unsigned int number, void *ctx,
		    struct error *err)
{
	struct list *l = ctx;
	size_t used = strlen(l->text);
	int ret;

	if (number < l->header_line)
		return check_title(l, text, err);
	if (number == l->header_line || (!used && names_separator(text)))
		return 0;
	if (!used && is_blank(text))
		return check_comment(l, text, err);
	if (used + 1 + strlen(text) > CONFIG_LINE_MAX && used)
		return error_set(err, "the quote in line %u is not closed",
				 l->row_line);
	if (!used)
		l->row_line = number;
	sprintf(l->text + used, "%s%s", used ? "\n" : "", text);
	ret = cells_split(&l->row, l->text, l->separator, err);
	if (ret == CELLS_UNFINISHED)
		return 0;
	if (!ret && l->row.count)
		ret = take_row(l, err);
	*l->text = '\0';
	return ret;
}

static bool has_lower_case(const char *word)
{
	return strpbrk(word, "abcdefghijklmnopqrstuvwxyz");
}

/*
 * This holds for "Port 2", "LAN A" and "Gi0/1 uplink", but not for "wan 3",
 * "WAN LAN" or "Gi0/1 Gi0/2".
 */
static bool looks_like_one_name(const char *cell)
{
	char first[HOST_SIZE], second[HOST_SIZE];
	const char *rest = after_word(cell);

	first_word(cell, first);
	first_word(rest, second);
	if (!*second || !isalpha((unsigned char)*first) || is_address(first) ||
	    keyword_is(first, KEYWORDS "|lo"))
		return false;
	if (is_numbered(first))
		return (is_capital(first) || strchr(first, '/')) &&
		       !isdigit((unsigned char)*second) &&
		       !begins_with_target(rest);
	if (!is_capital(first))
		return keyword_is(first, NUMBERED) &&
		       isdigit((unsigned char)*second);
	return has_lower_case(first) || !second[1] ||
	       (!begins_with_target(rest) &&
		(!is_capital(second) || has_lower_case(second)));
}

/* This holds for "Core links", but not for "Gateway eth0" or "core links". */
static bool looks_like_title(const char *text)
{
	char word[HOST_SIZE];

	first_word(text, word);
	return is_capital(word) && !strpbrk(word, DIGITS ".:-") &&
	       !begins_with_target(after_word(text));
}

/*
 * Whether a line is like "Router", a tab and "Uplink". Capitals are required,
 * since in lower case the same words are a host and its interface.
 */
static bool looks_like_headings(struct list *l, const char *text)
{
	struct error ignored;

	return !cells_split(&l->row, text, '\t', &ignored) &&
	       is_capital(l->row.cell[0]) && is_capital(l->row.cell[1]) &&
	       is_unknown_header(l);
}

/*
 * Tabs may separate the words of a plain list or the cells of a spreadsheet.
 * This refuses a line for which the two readings differ.
 */
static int check_tabs(struct list *l, const char *text, struct error *err)
{
	const char *at = cells_skip_spaces(text, '\0');
	char word[HOST_SIZE];
	char next = first_word(text, word);

	if (*text == '\t' && !next && !is_address(word) && !strchr(word, '.'))
		return error_set(
			err,
			"the cell for the proxy is empty; if \"%s\" is a proxy, remove the tab",
			word);
	if (next != '\t')
		return 0;
	if (!*cells_skip_spaces(strchr(at, '\t'), '\0'))
		return error_set(
			err,
			"the cell for the target is empty; to probe the proxy itself, remove the tab");
	if (cells_split(&l->row, at, '\t', err) || strpbrk(text, "\"'"))
		return 0;
	for (int i = 1; i < l->row.count && *l->row.cell[i] != '#'; i++)
		if (looks_like_one_name(l->row.cell[i]))
			return error_set(
				err,
				"\"%s\" could be one name or several targets; quote a name, or begin with a header row of proxy, a tab and interface",
				l->row.cell[i]);
	return 0;
}

static int take_words(struct words *w, void *ctx)
{
	struct list *l = ctx;

	return l->fn(w, (struct label_set){ 0 }, l->ctx);
}

static int read_plain_line(const char *text, unsigned int number, void *ctx,
			   struct error *err)
{
	struct list *l = ctx;

	if (is_blank(text))
		return 0;
	if (!l->row_line)
		l->row_line = number;
	if (number == l->row_line && splits_as_header(l, text, ' ')) {
		if (l->row.count == 2)
			return 0;
		return error_set(
			err,
			"a header row needs commas, semicolons or tabs between its columns");
	}
	if (number < l->first_tab_line && looks_like_title(text))
		return error_set(
			err,
			"this could be a title or a host; put a # before a title, and write a host in lower case");
	if (number == l->row_line && number == l->first_tab_line &&
	    looks_like_headings(l, text))
		return refuse_header(err);
	if ((l->first_tab_line || l->rows_ending_in_tab == l->rows) &&
	    check_tabs(l, text, err))
		return -1;
	return config_parse_line(text, number, take_words, l, err);
}

int list_parse(const char *name, const void *data, size_t len, list_fn fn,
	       void *ctx, struct error *err)
{
	struct list *l = xcalloc(1, sizeof(*l));
	int ret;

	l->fn = fn;
	l->ctx = ctx;
	ret = config_each_line(name, data, len, survey_line, l, err);
	if (!ret)
		ret = config_each_line(name, data, len,
				       l->separator ? read_row :
						      read_plain_line,
				       l, err);
	if (!ret && *l->text)
		ret = error_set(err, "%s:%u: the quote is not closed", name,
				l->row_line);
	free(l);
	return ret;
}
