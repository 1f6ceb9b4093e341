// SPDX-License-Identifier: GPL-2.0
/* The table that a watch keeps up to date on a terminal. */
#include <event2/event.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include "lib/client/private.h"
#include "lib/screen.h"
#include "lib/text.h"

#define PERIOD (500 * MSEC)
#define NOTICE_TIME (15 * SEC)
/* The tally, the headings, and the line under the table. */
#define FRAME_ROWS 3
#define GAP 1
/* A name is cut to this before any column is left out. */
#define NAME_NARROW 20
#define RECENT_NARROW 8
#define CELL_SIZE 32

/* In the order in which they are drawn. */
enum column {
	NAME,
	STATE,
	SINCE,
	LOSS,
	LAST,
	AVG,
	P95,
	JITTER,
	RECENT,
	COLUMNS
};

static const struct {
	const char *heading;
	int width;
} columns[COLUMNS] = {
	[NAME] = { "TARGET", 6 },
	[STATE] = { "STATE", 5 },
	[SINCE] = { "SINCE", 5 },
	[LOSS] = { "LOSS", 5 },
	[LAST] = { "LAST", 5 },
	[AVG] = { "AVG", 5 },
	[P95] = { "P95", 5 },
	[JITTER] = { "JITTER", 6 },
	[RECENT] = { "RECENT", RECENT_NARROW },
};

struct live {
	struct event *tick, *resize, *suspend;
	bool utf8;
	char *notice;
	int64_t notice_ends;
};

struct page {
	struct run *run;
	FILE *out;
	const struct target **rows;
	size_t count, matching;
	int width[COLUMNS]; /* 0 if there is no room for it */
};

/*
 * Rows are sorted by this, highest first. A target of which nothing is known
 * yet comes after those that failed, but before those that are up.
 */
static int badness(const struct target *t)
{
	return target_is_undecided(t) ? 1 : 2 * result_rank(t->result);
}

static bool is_worse(const struct run *r, const struct target *a,
		     const struct target *b)
{
	if (badness(a) != badness(b))
		return badness(a) > badness(b);
	return stats_loss(&a->stats[last_channel(r)]) >
	       stats_loss(&b->stats[last_channel(r)]);
}

/* Keeps the worst @room targets. Equals stay in the order of the list. */
static void choose_rows(struct page *p, size_t room)
{
	const struct client *c = &p->run->c;

	for (size_t i = 0; i < c->target_count; i++) {
		const struct target *t = c->targets[i];
		size_t at = p->count;

		if (!target_is_shown(p->run, t))
			continue;
		p->matching++;
		for (; at && is_worse(p->run, t, p->rows[at - 1]); at--)
			p->rows[at] = p->rows[at - 1];
		p->rows[at] = t;
		p->count += p->count < room;
	}
}

static int spare_columns(const struct page *p, int available)
{
	for (enum column i = 0; i < COLUMNS; i++)
		available -= p->width[i] ? p->width[i] + GAP : 0;
	return available + GAP;
}

static int lesser(int a, int b)
{
	return a < b ? a : b;
}

static void widen(int *width, const char *text)
{
	int needed = screen_width(text);

	*width = needed > *width ? needed : *width;
}

static void choose_widths(struct page *p, int available)
{
	static const enum column least_needed_first[] = { JITTER, P95,	 LAST,
							  RECENT, SINCE, AVG,
							  LOSS };
	int *width = p->width, whole_name, spare;

	for (enum column i = 0; i < COLUMNS; i++)
		width[i] = columns[i].width;
	for (size_t i = 0; i < p->count; i++) {
		widen(&width[NAME], p->rows[i]->name);
		widen(&width[STATE], target_status(p->rows[i]));
	}
	whole_name = width[NAME];
	width[NAME] = lesser(whole_name, NAME_NARROW);
	width[STATE] = lesser(width[STATE], available / 2);
	for (size_t i = 0; i < ARRAY_SIZE(least_needed_first) &&
			   spare_columns(p, available) < 0;
	     i++)
		width[least_needed_first[i]] = 0;
	spare = spare_columns(p, available);
	width[NAME] = lesser(whole_name, width[NAME] + spare);
	if (width[RECENT])
		width[RECENT] =
			lesser(HISTORY_MAX,
			       width[RECENT] + spare_columns(p, available));
}

/* Milliseconds in five columns. */
static const char *format_rtt(char out[CELL_SIZE], double rtt)
{
	double ms = rtt / MSEC;

	if (rtt < 0)
		return "-";
	if (ms >= 99999)
		snprintf(out, CELL_SIZE, "%.0fs", ms / 1000);
	else
		snprintf(out, CELL_SIZE, "%.*f",
			 (ms < 9.9995) + (ms < 99.995) + (ms < 999.95), ms);
	return out;
}

static const char *format_age(char out[CELL_SIZE], int64_t since)
{
	int64_t seconds = (clock_wall() - since) / SEC;
	int64_t minutes = seconds / 60, hours = minutes / 60;

	if (!since || seconds < 0)
		return "-";
	if (seconds < 100)
		snprintf(out, CELL_SIZE, "%" PRId64 "s", seconds);
	else if (minutes < 100)
		snprintf(out, CELL_SIZE, "%" PRId64 "m", minutes);
	else if (hours < 100)
		snprintf(out, CELL_SIZE, "%" PRId64 "h", hours);
	else
		snprintf(out, CELL_SIZE, "%" PRId64 "d", hours / 24);
	return out;
}

/* A mark for each probe, newest last. The longest round trip is the tallest. */
static void draw_recent(const struct page *p, const struct history *history)
{
	static const char *const bars[2][8] = {
		{ "_", ".", ",", "-", "=", "+", "*", "#" },
		{ "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" },
	};
	const struct run *r = p->run;
	float samples[HISTORY_MAX], longest = 1;
	int count = history_settled(history, samples);
	int first = count - lesser(count, p->width[RECENT]);

	for (int i = first; i < count; i++)
		longest = fmaxf(longest, samples[i]);
	for (int i = first; i < count; i++) {
		if (samples[i] >= 0)
			fputs(bars[r->live->utf8]
				  [lroundf(7 * samples[i] / longest)],
			      p->out);
		else
			fprintf(p->out, "%sx%s",
				output_colour(r, RESULT_SILENT),
				r->colour ? SCREEN_PLAIN : "");
	}
}

static void draw_cells(const struct page *p, const char *const cell[COLUMNS],
		       const char *state_colour)
{
	screen_fit(p->out, cell[NAME], p->width[NAME]);
	fprintf(p->out, "%*s%s", GAP, "", state_colour);
	screen_fit(p->out, cell[STATE], p->width[STATE]);
	fputs(*state_colour ? SCREEN_PLAIN : "", p->out);
	for (enum column i = SINCE; i < RECENT; i++)
		if (p->width[i])
			fprintf(p->out, "%*s", GAP + p->width[i], cell[i]);
	if (p->width[RECENT])
		fprintf(p->out, "%*s%s", GAP, "", cell[RECENT]);
}

static void draw_row(const struct page *p, const struct target *t)
{
	const struct stats *s = &t->stats[last_channel(p->run)];
	struct spread spread = history_spread(t->watch->history);
	char text[COLUMNS][CELL_SIZE];
	const char *const cell[COLUMNS] = {
		[NAME] = t->name,
		[STATE] = target_status(t),
		[SINCE] = format_age(text[SINCE], t->watch->since),
		[LOSS] = format_loss(text[LOSS], s),
		[LAST] = format_rtt(text[LAST], spread.last),
		[AVG] = format_rtt(text[AVG], s->received ? s->mean : -1),
		[P95] = format_rtt(text[P95], spread.p95),
		[JITTER] = format_rtt(text[JITTER], spread.jitter),
		[RECENT] = "",
	};

	draw_cells(p, cell,
		   target_is_undecided(t) ? "" :
					    output_colour(p->run, t->result));
	draw_recent(p, t->watch->history);
	fputc('\n', p->out);
}

static void draw_head(const struct page *p, int available)
{
	struct totals sum = totals_now(p->run);
	const char *headings[COLUMNS];
	struct text line;

	print_tally(text_open(&line), &sum);
	if (p->matching > p->count)
		fprintf(line.out, " (worst %zu shown)", p->count);
	screen_fit(p->out, text_close(&line), available);
	free(line.data);
	for (enum column i = 0; i < COLUMNS; i++)
		headings[i] = columns[i].heading;
	fprintf(p->out, "\n%s", p->run->colour ? SCREEN_BOLD : "");
	draw_cells(p, headings, "");
	fprintf(p->out, "%s\n", p->run->colour ? SCREEN_PLAIN : "");
}

static void draw(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct screen_size size = screen_size();
	size_t room = size.rows > FRAME_ROWS ? size.rows - FRAME_ROWS : 0;
	struct run *r = ctx;
	struct text text;
	/* choose_rows() uses one row more, for the target that drops out. */
	struct page p = { .run = r,
			  .out = text_open(&text),
			  .rows = xcalloc(room + 1, sizeof(*p.rows)) };

	choose_rows(&p, room);
	choose_widths(&p, size.columns);
	draw_head(&p, size.columns);
	for (size_t i = 0; i < p.count; i++)
		draw_row(&p, p.rows[i]);
	screen_fit(p.out,
		   clock_now() < r->live->notice_ends ?
			   r->live->notice :
			   "Times in ms; x is a lost probe. Ctrl-C ends.",
		   size.columns);
	screen_show(text_close(&text));
	output_check(r);
	free(text.data);
	free(p.rows);
}

/*
 * Restores the normal screen before Ctrl-Z returns to the shell. Once the
 * process continues, the next tick draws the table again.
 */
static void suspend(evutil_socket_t fd UNUSED, short what UNUSED,
		    void *ctx UNUSED)
{
	screen_leave();
	raise(SIGSTOP);
}

void live_start(struct run *r)
{
	struct timeval period = to_timeval(PERIOD);
	struct live *l = xcalloc(1, sizeof(*l));

	r->live = l;
	l->utf8 = screen_is_utf8();
	l->tick = event_new(r->c.base, -1, EV_PERSIST, draw, r);
	l->resize = evsignal_new(r->c.base, SIGWINCH, draw, r);
	l->suspend = evsignal_new(r->c.base, SIGTSTP, suspend, NULL);
	if (!l->tick || !l->resize || !l->suspend ||
	    event_add(l->tick, &period) || event_add(l->resize, NULL) ||
	    event_add(l->suspend, NULL))
		die("cannot start the live table: %m");
	draw(-1, 0, r);
}

void live_stop(struct run *r)
{
	if (!r->live)
		return;
	screen_leave();
	event_free(r->live->tick);
	event_free(r->live->resize);
	event_free(r->live->suspend);
	free(r->live->notice);
	free(r->live);
	r->live = NULL;
}

void live_notice(struct run *r, const char *text)
{
	if (!r->live)
		return;
	free(r->live->notice);
	r->live->notice = xasprintf("%s", text);
	r->live->notice_ends = clock_now() + NOTICE_TIME;
	/* Printing the message took the table off the screen. */
	event_active(r->live->resize, EV_SIGNAL, 1);
}
