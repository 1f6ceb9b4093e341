// SPDX-License-Identifier: GPL-2.0
/*
 * isisd lists its LSPs in the order of their IDs, but under labels that several
 * routers may share. So each row is the next LSP that bears its label: either
 * the next one of the old copy, or one that isisd gives when asked by ID.
 */
#include <stdio.h>
#include <string.h>
#include "isis/lsdb.h"

struct update {
	const struct lsdb_source *source;
	lsp_array old, new;
	/* How many of the old LSPs have been kept, replaced or dropped. */
	size_t passed;
	bool changed;
	struct error *err;
};

static struct text own_part(const struct lsdb_source *s, struct text answer)
{
	return text_section(text_section(answer, "Area %s:", s->tag),
			    "IS-IS Level-%d link-state database:", s->level);
}

static bool has_label(const char *name, const char *label)
{
	char start[LABEL_LEN + 1];

	snprintf(start, sizeof(start), "%.*s", LABEL_LEN, name);
	return !strcmp(trim_end(start), label);
}

/* Finds the lowest ID from @from on that isisd would list like @row. */
static bool next_candidate(const hostname_array *names,
			   const struct lsp_row *row, isis_id from, isis_id *id)
{
	bool found = parse_system_id(row->label, id) &&
		     (*id |= row->suffix) >= from;

	for (size_t i = hostnames_from(names, id_system(from));
	     i < names->count; i++) {
		isis_id named = names->at[i].system | row->suffix;

		if (found && named >= *id)
			break;
		if (named >= from && has_label(names->at[i].name, row->label)) {
			*id = named;
			return true;
		}
	}
	return found;
}

static struct lsp *next_old(struct update *u)
{
	return u->passed < u->old.count ? &u->old.at[u->passed] : NULL;
}

/*
 * Whether a new version of an LSP may change the routes. Our own LSP may even
 * if its contents are the same, because its renewal is the only sign of a new
 * setting such as "attached-bit receive ignore".
 */
static bool matters(const struct update *u, const struct lsp *old,
		    const struct lsp *lsp)
{
	return !lsp_same_contents(old, lsp) ||
	       (id_system(lsp->id) == u->source->own_system &&
		!lsp_same_stamp(&old->stamp, &lsp->stamp));
}

/* Adds a fetched LSP, and drops the old ones up to its ID. */
static void replace(struct update *u, const struct lsp *lsp)
{
	struct lsp *old;
	bool known = false;

	for (; (old = next_old(u)) && old->id <= lsp->id; u->passed++) {
		known = !matters(u, old, lsp);
		u->changed |= !known;
		lsp_free(old);
	}
	u->changed |= !known;
	*array_add(&u->new) = *lsp;
}

/* Returns 1 if the database has this LSP under @label, else 0 or -1. */
static int fetch(struct update *u, isis_id id, const char *label)
{
	const struct lsdb_source *s = u->source;
	char id_text[ID_TEXT_SIZE];
	struct lsp_row row;
	struct text text;
	struct lsp lsp;

	if (vty_show(s->vty, &text, u->err, s->vrf, "database detail %s",
		     format_lsp_id(id_text, id)))
		return -1;
	text = own_part(s, text);
	if (!lsp_next_row(&text, &row) || strcmp(row.label, label))
		return 0;
	lsp_parse(text, id, &row, &lsp);
	replace(u, &lsp);
	return 1;
}

/* A row whose LSP has gone since it was listed is left out. */
static int take_row(struct update *u, const struct lsp_row *row)
{
	const hostname_array *names = u->source->hostnames;
	const struct lsp *old = next_old(u);
	isis_id id, from = 0;
	int ret = 0;

	if (old && (uint16_t)old->id == row->suffix &&
	    lsp_same_stamp(&old->stamp, &row->stamp) &&
	    next_candidate(names, row, old->id, &id) && id == old->id) {
		*array_add(&u->new) = *old;
		u->passed++;
		return 0;
	}
	if (u->new.count && !(from = u->new.at[u->new.count - 1].id + 1))
		return 0;
	while (!ret && next_candidate(names, row, from, &id)) {
		ret = fetch(u, id, row->label);
		if (!(from = id + 1))
			break;
	}
	*u->source->missed |= !ret;
	return ret < 0 ? -1 : 0;
}

static int take_rows(struct update *u)
{
	const struct lsdb_source *s = u->source;
	ARRAY_OF(struct lsp_row) rows = {};
	struct lsp_row next;
	struct text text;
	int ret = 0;

	if (vty_show(s->vty, &text, u->err, s->vrf, "database"))
		return -1;
	text = own_part(s, text);
	while (rows.count <= LSDB_LSPS_MAX && lsp_next_row(&text, &next))
		*array_add(&rows) = next;
	if (rows.count > LSDB_LSPS_MAX)
		ret = error_set(u->err,
				"isisd has more than %d LSPs at level %d",
				LSDB_LSPS_MAX, s->level);
	for (size_t i = 0; !ret && i < rows.count; i++)
		ret = take_row(u, &rows.at[i]);
	array_clear(&rows);
	return ret;
}

int lsdb_update(lsp_array *lsps, const struct lsdb_source *source,
		struct error *err)
{
	struct update u = { .source = source, .old = *lsps, .err = err };
	int ret = take_rows(&u);

	for (; next_old(&u); u.passed++) {
		lsp_free(next_old(&u));
		u.changed = true;
	}
	array_clear(&u.old);
	*lsps = u.new;
	return ret ?: u.changed;
}

void lsdb_free(lsp_array *lsps)
{
	array_for_each(lsp, lsps)
		lsp_free(lsp);
	array_clear(lsps);
}

static int by_id(const void *key, const void *lsp)
{
	return COMPARE(*(const isis_id *)key, ((const struct lsp *)lsp)->id);
}

const struct lsp *lsdb_node(const lsp_array *lsps, isis_id node)
{
	const struct lsp *lsp = NULL;

	if (lsps->count)
		lsp = bsearch(&node, lsps->at, lsps->count, sizeof(*lsp),
			      by_id);
	return lsp && !lsp->stamp.purged ? lsp : NULL;
}

const struct lsp *lsdb_next_fragment(const lsp_array *lsps,
				     const struct lsp *lsp)
{
	const struct lsp *next = lsp + 1;

	if (next == lsps->at + lsps->count ||
	    id_node(next->id) != id_node(lsp->id))
		return NULL;
	return next;
}

bool lsp_is_router(const struct lsp *lsp)
{
	return lsp->id == id_system(lsp->id) && !lsp->stamp.purged;
}
