// SPDX-License-Identifier: GPL-2.0
/* Counts and losses in words, for the summary, the live table and SIGQUIT. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include "lib/client/private.h"
#include "lib/escape.h"
#include "lib/text.h"

/*
 * The text takes five columns at most. A partial loss is never rounded to 0% or
 * 100%.
 */
char *format_loss(char out[LOSS_TEXT_SIZE], const struct stats *s)
{
	double percent = 100 * stats_loss(s);
	bool near_an_end = (percent > 0 && percent < 1) ||
			   (percent > 99 && percent < 100);

	if (!stats_settled(s))
		return strcpy(out, "-");
	if (near_an_end && percent < 0.1)
		return strcpy(out, "<0.1%");
	snprintf(out, LOSS_TEXT_SIZE, "%.*f%%", near_an_end,
		 near_an_end ? fmin(percent, 99.9) : percent);
	return out;
}

static void print_count(FILE *out, uint64_t count, const char *one,
			const char *many)
{
	if (count)
		fprintf(out, ", %" PRIu64 " %s", count,
			count == 1 ? one : many);
}

void print_counts(FILE *out, const struct stats *s)
{
	double percent = 100 * stats_loss(s);

	fprintf(out, "%" PRIu64 " sent, %" PRIu64 " received", s->sent,
		s->received);
	if (stats_settled(s))
		fprintf(out, ", %g%% loss",
			s->received ? fmin(percent, 99.9999) : percent);
	print_count(out, s->pending, "pending", "pending");
	print_count(out, s->duplicates, "duplicate", "duplicates");
	print_count(out, s->errors, "error", "errors");
}

void print_tally(FILE *out, const struct totals *sum)
{
	const struct {
		size_t count;
		const char *words;
	} parts[] = {
		{ sum->by_result[RESULT_UP], "up" },
		{ sum->by_result[RESULT_SILENT] - sum->undecided, "silent" },
		{ sum->by_result[RESULT_LOCAL], "not sent" },
		{ sum->by_result[RESULT_DOWN], "down" },
		{ sum->by_result[RESULT_ERROR], "with an error" },
		{ sum->undecided, "not yet known" },
	};
	const char *joint = ":";

	fprintf(out, "%zu target%s", sum->targets,
		sum->targets == 1 ? "" : "s");
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		if (!parts[i].count)
			continue;
		fprintf(out, "%s %zu %s", joint, parts[i].count,
			parts[i].words);
		joint = ",";
	}
}

static void print_figures(FILE *out, const struct stats *s)
{
	fputs("; ", out);
	print_counts(out, s);
	if (s->received)
		fprintf(out, "; rtt min/avg/max = %.3f/%.3f/%.3f ms",
			(double)s->min / MSEC, s->mean / MSEC,
			(double)s->max / MSEC);
	fputc('\n', out);
}

static void print_target(const struct run *r, const struct target *t, FILE *out)
{
	for (unsigned int i = 0; i < r->channels; i++) {
		escape_print(out, t->name);
		fprintf(out, ": %s", r->c.def->channels[i] ?: target_status(t));
		print_figures(out, &t->stats[i]);
	}
}

/* On stderr, as ping does, so that JSON and metrics on stdout stay whole. */
void show_figures(struct run *r)
{
	struct totals sum = totals_now(r);
	struct text text;

	text_open(&text);
	for (size_t i = 0; i < r->c.target_count; i++)
		if (target_is_shown(r, r->c.targets[i]))
			print_target(r, r->c.targets[i], text.out);
	if (r->table) {
		print_tally(text.out, &sum);
		print_figures(text.out, &sum.stats);
	}
	output_make_room(r);
	fputs(text_close(&text), stderr);
	free(text.data);
}
