// SPDX-License-Identifier: GPL-2.0
/*
 * The exporter's metrics. The text for 10,000 targets is tens of megabytes, so a
 * scrape copies only their numbers, and writes the text as the reader takes it.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include "lib/client/private.h"
#include "lib/prom.h"
#include "lib/text.h"

#define TARGETS_IN_A_PART 64
#define HISTOGRAM "xecho_rtt_seconds"

/*
 * A target's labels as text. A scrape may outlive the target, so they are
 * reference counted.
 */
struct labels {
	unsigned int users;
	char text[];
};

enum family {
	/* For each channel. */
	SENT,
	RECEIVED,
	LOST,
	DUPLICATES,
	ERRORS,
	RTT,
	/* For each target. */
	UP,
	RESULT,
	CHANGES,
	SINCE,
	OWN,
	FAMILIES = OWN + CLIENT_GAUGES
};

static const struct {
	const char *name, *type, *help;
} families[OWN] = {
	[SENT] = { "xecho_probes_sent_total", "counter", "Probes sent." },
	[RECEIVED] = { "xecho_probes_received_total", "counter",
		       "Probes that got a reply." },
	[LOST] = { "xecho_probes_lost_total", "counter",
		   "Probes that were given up without a reply." },
	[DUPLICATES] = { "xecho_probe_duplicates_total", "counter",
			 "Duplicate replies." },
	[ERRORS] = { "xecho_probe_errors_total", "counter",
		     "Probes that got an error instead." },
	[RTT] = { HISTOGRAM, "histogram", "Round trips." },
	[UP] = { "xecho_target_up", "gauge",
		 "1 if the target answered and is up." },
	[RESULT] = { "xecho_target_result", "gauge",
		     "0 up, 1 no answer, 2 local error, 3 down, 4 error." },
	[CHANGES] = { "xecho_target_state_changes_total", "counter",
		      "Changes of state, after the first state." },
	[SINCE] = { "xecho_target_state_since_timestamp_seconds", "gauge",
		    "When the target entered its state." },
};

static const struct {
	int64_t bound;
	const char *label;
} buckets[RTT_BUCKETS] = {
	{ 250 * USEC, "0.00025" }, { MSEC, "0.001" },
	{ 2500 * USEC, "0.0025" }, { 5 * MSEC, "0.005" },
	{ 10 * MSEC, "0.01" },	   { 25 * MSEC, "0.025" },
	{ 50 * MSEC, "0.05" },	   { 100 * MSEC, "0.1" },
	{ 250 * MSEC, "0.25" },	   { SEC, "1" },
	{ 2500 * MSEC, "2.5" },	   { NEVER, "+Inf" },
};

/* One channel of one target. A negative value has no sample. */
struct row {
	struct labels *labels;
	int64_t values[FAMILIES];
	uint64_t buckets[RTT_BUCKETS];
	double rtt_sum;
};

struct scrape {
	const struct client_def *def;
	unsigned int channels;
	char *head; /* the metrics of the whole run; NULL once written */
	enum family family;
	size_t next, count;
	struct row rows[];
};

unsigned int rtt_bucket(int64_t rtt)
{
	unsigned int i = 0;

	while (rtt > buckets[i].bound)
		i++;
	return i;
}

void labels_release(struct labels *labels)
{
	if (labels && !--labels->users)
		free(labels);
}

static struct labels *labels_new(const struct client_def *def,
				 const struct target *t)
{
	struct labels *labels;
	struct text text;

	fprintf(text_open(&text), "{tool=\"%s\"", def->usage.name);
	prom_label(text.out, "target", t->name);
	if (def->labels)
		def->labels(t, text.out);
	text_close(&text);
	labels = xcalloc(1, sizeof(*labels) + text.len + 1);
	labels->users = 1;
	strcpy(labels->text, text.data);
	free(text.data);
	return labels;
}

/*
 * While a target's state is unknown, the metrics that depend on it are left
 * out, so that restarting the exporter raises no alert.
 */
static void copy_row(struct row *row, const struct client_def *def,
		     struct target *t, unsigned int channel)
{
	const struct stats *s = &t->stats[channel];
	struct watch *w = t->watch;
	bool known = w->state.status;

	w->labels = w->labels ?: labels_new(def, t);
	w->labels->users++;
	*row = (struct row){
		.labels = w->labels,
		.values = {
			[SENT] = s->sent,
			[RECEIVED] = s->received,
			[LOST] = w->lost[channel],
			[DUPLICATES] = s->duplicates,
			[ERRORS] = s->errors,
			[UP] = known ? t->result == RESULT_UP : -1,
			[RESULT] = known ? (int)t->result : -1,
			[CHANGES] = w->changes,
			[SINCE] = known ? w->since / SEC : -1,
		},
		.rtt_sum = s->mean * s->received / SEC,
	};
	memcpy(row->buckets, w->buckets[channel], sizeof(row->buckets));
	for (size_t i = 0; i < CLIENT_GAUGES && def->gauges[i].name; i++)
		row->values[OWN + i] = known ? def->gauges[i].value(t) : -1;
}

static char *write_head(struct run *r)
{
	const char *const *labels = PROM_LABELS("tool", r->c.def->usage.name);
	const char *reloaded = "xecho_list_last_reload_successful";
	struct text text;
	FILE *out = text_open(&text);

	prom_header(out, "xecho_targets", "gauge", "Targets being watched.");
	prom_uint(out, "xecho_targets", labels, r->c.target_count);
	if (r->c.reload) {
		prom_header(
			out, reloaded, "gauge",
			"0 if SIGHUP found a bad list, and the old one stays.");
		prom_uint(out, reloaded, labels, !r->reload_failed);
	}
	if (r->c.def->metrics)
		r->c.def->metrics(&r->c, out);
	return text_close(&text);
}

struct scrape *scrape_new(struct run *r)
{
	size_t count = r->c.target_count * r->channels;
	struct scrape *s = calloc(1, sizeof(*s) + count * sizeof(*s->rows));

	if (!s)
		return NULL;
	s->def = r->c.def;
	s->channels = r->channels;
	s->head = write_head(r);
	s->count = count;
	for (size_t i = 0; i < count; i++)
		copy_row(&s->rows[i], s->def, r->c.targets[i / r->channels],
			 i % r->channels);
	return s;
}

void scrape_free(struct scrape *s)
{
	for (size_t i = 0; i < s->count; i++)
		labels_release(s->rows[i].labels);
	free(s->head);
	free(s);
}

/* Writes the name and the labels, without the closing brace. */
static void begin_sample(const struct scrape *s, const char *name, FILE *out)
{
	const char *channel = s->def->channels[s->next % s->channels];

	fputs(name, out);
	fputs(s->rows[s->next].labels->text, out);
	if (channel && s->family <= RTT)
		prom_label(out, "channel", channel);
}

static void write_histogram(const struct scrape *s, FILE *out)
{
	const struct row *row = &s->rows[s->next];
	uint64_t total = 0;

	for (size_t i = 0; i < RTT_BUCKETS; i++) {
		total += row->buckets[i];
		begin_sample(s, HISTOGRAM "_bucket", out);
		fprintf(out, ",le=\"%s\"} %" PRIu64 "\n", buckets[i].label,
			total);
	}
	begin_sample(s, HISTOGRAM "_sum", out);
	fprintf(out, "} %.9f\n", row->rtt_sum);
	begin_sample(s, HISTOGRAM "_count", out);
	fprintf(out, "} %" PRIu64 "\n", total);
}

static const char *family_name(const struct scrape *s)
{
	return s->family < OWN ? families[s->family].name :
				 s->def->gauges[s->family - OWN].name;
}

static void write_header(const struct scrape *s, FILE *out)
{
	if (s->family < OWN)
		prom_header(out, family_name(s), families[s->family].type,
			    families[s->family].help);
	else
		prom_header(out, family_name(s), "gauge",
			    s->def->gauges[s->family - OWN].help);
}

static void write_row(const struct scrape *s, FILE *out)
{
	int64_t value = s->rows[s->next].values[s->family];

	if (s->family == RTT) {
		write_histogram(s, out);
	} else if (value >= 0 &&
		   (s->family < RTT || !(s->next % s->channels))) {
		begin_sample(s, family_name(s), out);
		fprintf(out, "} %" PRId64 "\n", value);
	}
}

bool scrape_write(struct scrape *s, FILE *out)
{
	if (s->head)
		fputs(s->head, out);
	free(s->head);
	s->head = NULL;
	if (!s->next)
		write_header(s, out);
	for (int i = 0; i < TARGETS_IN_A_PART && s->next < s->count; i++) {
		write_row(s, out);
		s->next++;
	}
	if (s->next < s->count)
		return true;
	s->next = 0;
	return ++s->family < FAMILIES && family_name(s);
}
