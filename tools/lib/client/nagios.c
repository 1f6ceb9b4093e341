// SPDX-License-Identifier: GPL-2.0
/* --nagios: one line with performance data, and a monitoring plugin's codes. */
#include <ctype.h>
#include <math.h>
#include <string.h>
#include "lib/client/private.h"
#include "lib/escape.h"

/* The targets that the line names; the rest are only counted. */
#define NAMED_MAX 5

/* From best to worst. A known outage matters more than a check that failed. */
enum level {
	LEVEL_OK,
	LEVEL_WARNING,
	LEVEL_UNKNOWN,
	LEVEL_CRITICAL
};

static const struct {
	const char *word;
	int code;
} levels[] = {
	[LEVEL_OK] = { "OK", 0 },
	[LEVEL_WARNING] = { "WARNING", 1 },
	[LEVEL_UNKNOWN] = { "UNKNOWN", NAGIOS_UNKNOWN },
	[LEVEL_CRITICAL] = { "CRITICAL", 2 },
};

static const char *tool_name;

/* Nagios takes a '|' as the start of the performance data, so it is escaped. */
static void print_text(const char *text)
{
	char safe[2048];

	for (char *p = escape_text(safe, sizeof(safe), text, strlen(text)); *p;
	     p++) {
		if (*p == '|')
			fputs("\\x7c", stdout);
		else
			putchar(*p);
	}
}

static void print_level(enum level level)
{
	for (const char *p = tool_name; *p; p++)
		putchar(toupper(*p));
	printf(" %s - ", levels[level].word);
}

static int report_fatal(const char *text)
{
	print_level(LEVEL_UNKNOWN);
	print_text(text);
	putchar('\n');
	return NAGIOS_UNKNOWN;
}

/*
 * The option parser may fail before it reaches --nagios, and that error too
 * must be reported as UNKNOWN. So this looks for the option beforehand.
 */
void nagios_catch_errors(const char *tool, int argc, char **argv)
{
	tool_name = tool;
	for (int i = 1; i < argc && strcmp(argv[i], "--"); i++)
		if (!strcmp(argv[i], "--nagios"))
			fatal_hook = report_fatal;
}

static enum level level_of_result(enum result result)
{
	return result == RESULT_UP    ? LEVEL_OK :
	       result == RESULT_LOCAL ? LEVEL_UNKNOWN :
					LEVEL_CRITICAL;
}

static enum level level_of(const struct run *r, const struct target *t)
{
	if (target_is_undecided(t))
		return LEVEL_UNKNOWN;
	if (t->result == RESULT_UP && target_exceeds(r, t, &r->c.opt.warn))
		return LEVEL_WARNING;
	return level_of_result(t->result);
}

static void print_target(const struct run *r, const struct target *t)
{
	bool warned = level_of(r, t) == LEVEL_WARNING;

	print_text(t->name);
	fputs(": ", stdout);
	print_text(warned ? target_exceeds(r, t, &r->c.opt.warn) :
			    target_status(t));
}

static void print_alone(const struct run *r, const struct target *t)
{
	struct stats s = judged_stats(r, t, last_channel(r));
	char loss[LOSS_TEXT_SIZE];

	print_target(r, t);
	if (stats_settled(&s))
		printf(", %s loss", format_loss(loss, &s));
	if (s.received)
		printf(", rtt %.3f ms", s.mean / MSEC);
}

static void print_worst(const struct run *r, const struct totals *sum)
{
	size_t named = 0;

	print_tally(stdout, sum);
	for (enum level level = LEVEL_CRITICAL; level > LEVEL_OK; level--) {
		for (size_t i = 0; i < r->c.target_count; i++) {
			const struct target *t = r->c.targets[i];

			if (t->hidden || level_of(r, t) != level ||
			    named++ >= NAMED_MAX)
				continue;
			fputs(named == 1 ? " - " : ", ", stdout);
			print_target(r, t);
		}
	}
	if (named > NAMED_MAX)
		printf(", and %zu more", named - NAMED_MAX);
}

/* A negative value is unknown, and a negative limit was not given. */
static void print_datum(const char *label, const char *unit, double value,
			double warn, double max)
{
	const double limits[] = { warn, max };

	if (value < 0)
		printf(" %s=U", label);
	else
		printf(" %s=%.3f%s", label, value, unit);
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		putchar(';');
		if (limits[i] >= 0)
			printf("%.3f", limits[i]);
	}
	fputs(";0", stdout);
}

/*
 * The limits apply to each target separately, so the performance data give the
 * worst mean round trip (rta) and the worst packet loss (pl).
 */
static void print_data(const struct run *r, const struct totals *sum)
{
	const struct client_options *o = &r->c.opt;
	double rtt = -1, loss = -1;

	for (size_t i = 0; i < r->c.target_count; i++) {
		for (unsigned int j = 0; j < r->channels; j++) {
			struct stats s = judged_stats(r, r->c.targets[i], j);

			if (r->c.targets[i]->hidden || !stats_settled(&s))
				continue;
			loss = fmax(loss, 100 * stats_loss(&s));
			if (s.received)
				rtt = fmax(rtt, s.mean / MSEC);
		}
	}
	fputs(" |", stdout);
	print_datum("rta", "ms", rtt, (double)o->warn.rtt / MSEC,
		    (double)o->max.rtt / MSEC);
	print_datum("pl", "%", loss, o->warn.loss_percent, o->max.loss_percent);
	printf(";100 up=%zu;;;0;%zu", sum->by_result[RESULT_UP], sum->targets);
}

int show_nagios(struct run *r, const struct totals *sum)
{
	enum level worst = r->concluded ? level_of_result(sum->result) :
					  LEVEL_OK;

	for (size_t i = 0; i < r->c.target_count; i++) {
		const struct target *t = r->c.targets[i];

		if (!t->hidden && level_of(r, t) > worst)
			worst = level_of(r, t);
	}
	print_level(worst);
	if (r->abort_reason)
		print_text(r->abort_reason);
	else if (r->c.target_count == 1)
		print_alone(r, r->c.targets[0]);
	else
		print_worst(r, sum);
	print_data(r, sum);
	output_end_line(r);
	return levels[worst].code;
}
