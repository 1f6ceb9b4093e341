// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "lib/cells.h"

const char *cells_skip_spaces(const char *text, char separator)
{
	while (*text != separator && config_space_len(text))
		text += config_space_len(text);
	return text;
}

/* "Uplink #1" is a name, so the # must stand alone. */
static bool is_comment(const char *at, char separator)
{
	return at[0] == '#' && (!at[1] || config_space_len(at + 1)) &&
	       !strchr(at, separator);
}

/* Cuts the spaces off both ends of a string. */
static char *trim(char *cell)
{
	char *start = cell + (cells_skip_spaces(cell, '\0') - cell),
	     *end = start;

	for (char *at = start; *at;) {
		size_t space = config_space_len(at);

		at += space ?: 1;
		end = space ? end : at;
	}
	*end = '\0';
	return start;
}

static char *without_single_quotes(char *cell)
{
	size_t len = strlen(cell);

	if (len < 2 || cell[0] != '\'' || cell[len - 1] != '\'')
		return cell;
	cell[len - 1] = '\0';
	return cell + 1;
}

/*
 * copy_bare() and copy_quoted() copy a cell to *@out, and return where it ends
 * in the input.
 */

static const char *copy_bare(const char *at, char separator, char **out)
{
	while (*at && *at != separator) {
		size_t space = config_space_len(at);

		if (space && is_comment(at + space, separator))
			break;
		*(*out)++ = *at++;
	}
	return at;
}

/* NULL if the closing quote is missing. */
static const char *copy_quoted(const char *at, char separator, char **out)
{
	for (at++; *at != '"' || at[1] == '"'; at += 1 + (*at == '"')) {
		if (!*at)
			return NULL;
		*(*out)++ = *at;
	}
	at = cells_skip_spaces(at + 1, separator);
	return is_comment(at, separator) ? at + strlen(at) : at;
}

int cells_split(struct cells *row, const char *at, char separator,
		struct error *err)
{
	char *out = row->text;

	*out++ = '\0';
	for (int i = 0; i < CELLS_MAX; i++)
		row->cell[i] = row->text;
	row->count = 0;
	row->comment = NULL;
	for (int i = 0;; i++, at++) {
		char *cell = out;
		bool quoted;

		at = cells_skip_spaces(at, separator);
		quoted = *at == '"';
		at = (quoted ? copy_quoted : copy_bare)(at, separator, &out);
		if (!at)
			return CELLS_UNFINISHED;
		if (!quoted && *at && *at != separator) {
			row->comment = at;
			at += strlen(at);
		}
		if (*at && *at != separator)
			return error_set(
				err,
				"column %d goes on after its closing quote; within quotes, write \"\" for a quote",
				i + 1);
		*out++ = '\0';
		cell = quoted ? trim(cell) : without_single_quotes(trim(cell));
		if (*cell && i >= CELLS_MAX)
			return error_set(err, "more than %d columns",
					 CELLS_MAX);
		if (*cell) {
			row->cell[i] = cell;
			row->count = i + 1;
		}
		if (!*at)
			return 0;
	}
}
