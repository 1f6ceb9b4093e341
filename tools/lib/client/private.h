/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the client core share. Clients include client.h only. */
#ifndef XECHO_LIB_CLIENT_PRIVATE_H
#define XECHO_LIB_CLIENT_PRIVATE_H

#include "lib/bucket.h"
#include "lib/client/client.h"

#define NEVER INT64_MAX
#define NO_ANSWER "no answer"
#define RESULTS (RESULT_ERROR + 1)
/* A watch takes a target's recent figures from this many of its probes. */
#define HISTORY_MAX 100
#define RTT_BUCKETS 12
#define LOSS_TEXT_SIZE 16

/* The probes that are remembered, each in the slot that its id selects. */
struct window {
	struct probe *slots;
	char *data;
	uint32_t size, in_flight, last_id;
	TAILQ_HEAD(probe_queue, probe) by_expiry;
};

/*
 * A round sends one probe to each target. A target whose probe finds no room in
 * this host waits in the backlog, so that the round goes on with the others.
 */
struct schedule {
	size_t cursor;
	bool mid_round, exhausted; /* exhausted: no target wants a probe */
	int64_t round_due, not_before;
	/* When a flood sends its next probe if @last is still unanswered. */
	int64_t flood_due;
	struct probe *last;
	struct rate rate;
	struct bucket bucket;
	TAILQ_HEAD(, target) backlog;
	int64_t retry_due;
	/* When a target last sent a probe after having met -ENOBUFS. */
	int64_t backlog_moved;
};

enum {
	SAMPLE_PENDING = -1,
	SAMPLE_LOST = -2
};

/* The round trips of the newest probes, in nanoseconds, or SAMPLE_*. */
struct history {
	uint64_t newest;
	float samples[HISTORY_MAX];
};

struct state {
	enum result result;
	const char *status; /* NULL until something is known */
};

/* What a watch keeps for each target. */
struct watch {
	struct state heard; /* what the answers and the misses alone imply */
	struct state state; /* @heard with the thresholds applied */
	/*
	 * The newest probe whose answer or error set @heard. Older probes can
	 * no longer change @heard.
	 */
	uint64_t decided_seq;
	/*
	 * Both count since the last answer. A miss is a probe that timed out or
	 * drew an error that is no answer.
	 */
	uint64_t misses, send_failures;
	int64_t lateness; /* the last round trip, if it exceeded the timeout */
	uint64_t changes;
	int64_t since; /* when @state last changed, on the wall clock */
	struct history *history; /* NULL without a live table or thresholds */
	/* For the exporter. */
	struct labels *labels;
	uint64_t lost[CLIENT_CHANNELS];
	uint64_t buckets[][RTT_BUCKETS]; /* for each channel, not cumulative */
};

struct totals {
	struct stats stats;
	size_t targets, by_result[RESULTS];
	size_t undecided; /* of the silent ones, those that may yet answer */
	enum result result;
};

/* The private side of a client. @c comes first, so that run_of() can cast. */
struct run {
	struct client c;
	struct window window;
	struct schedule schedule;
	struct event *timer;
	struct live *live;
	struct exporter *exporter;
	size_t target_room;
	size_t awaited; /* targets that are in the state that --until names */
	unsigned int channels, holds;
	int64_t started, ended;
	uint64_t sent;
	bool paused, stopping, over, pumping, concluded;
	bool until_met, reload_failed, interrupted;
	bool table, colour, progress_shown;
	int64_t progress_due;
	int output_errno;
	char *abort_reason;
	enum result conclusion;
};

static inline struct run *run_of(const struct client *c)
{
	return (struct run *)c;
}

/* A watch counts a target as up only if it replies on this channel. */
static inline unsigned int last_channel(const struct run *r)
{
	return r->channels > 1 ? r->channels - 1 : 0;
}

/* options.c */
void client_parse_options(struct client *c, int argc, char **argv);

/* schedule.c */
void schedule_init(struct run *r);
void schedule_start(struct run *r);
/* Call it before the target at @index leaves c.targets. */
void schedule_forget(struct run *r, struct target *t, size_t index);

/* run.c */
/* Makes the ping loop look again at what is due, once the event loop runs. */
void run_wake(struct run *r);
void run_end(struct run *r);

/* probe.c */
void window_init(struct run *r);
void window_free(struct run *r);
void window_forget_dropped(struct run *r);
void window_close_overtaken(struct run *r);
struct probe *probe_begin(struct run *r, struct target *target, int64_t now);
void probe_withdraw(struct run *r, struct probe *probe);
/*
 * Like probe_withdraw(), but the id is used again. So the probe must be the
 * newest, and must not have been sent.
 */
void probe_cancel(struct run *r, struct probe *probe);
int64_t window_next_expiry(const struct run *r);
void window_expire(struct run *r, int64_t now);

/* watch.c */
void watch_add(struct run *r, struct target *t);
void watch_remove(struct run *r, struct target *t);
void watch_answer(struct run *r, const struct probe *probe,
		  const struct reply *reply, int64_t rtt);
/* A probe timed out, drew an error that is no answer, or could not be sent. */
void watch_miss(struct run *r, const struct probe *probe, struct state state);
/*
 * A client's finish() may change the targets' results. In a watch, this sets
 * them back to the states that were shown.
 */
void watch_restore(struct run *r);

/* history.c */
void history_set(struct history *h, uint64_t seq, float sample);
/* Copies the samples that are not pending, oldest first; returns how many. */
size_t history_settled(const struct history *h, float out[HISTORY_MAX]);
/* Only sent, received and the round trips are filled in. */
struct stats history_stats(const struct history *h);
struct spread {
	double last, p95, jitter; /* each is negative if it is not known */
};
struct spread history_spread(const struct history *h);

/* verdict.c */
bool thresholds_given(const struct thresholds *limit);
/* Returns "too much loss" or "too slow" if @s exceeds a limit, or else NULL. */
const char *thresholds_exceeded(const struct thresholds *limit,
				const struct stats *s);
/* The figures that the thresholds apply to: those after the warm-up. */
struct stats judged_stats(const struct run *r, const struct target *t,
			  unsigned int channel);
/* Returns thresholds_exceeded() for the first channel that exceeds a limit. */
const char *target_exceeds(const struct run *r, const struct target *t,
			   const struct thresholds *limit);
/* Higher is worse. */
int result_rank(enum result result);
const char *target_status(const struct target *t);
/* Whether the target is not hidden, and passes the filter of --up or --down. */
bool target_is_shown(const struct run *r, const struct target *t);
struct totals totals_now(const struct run *r);
/* Settles each target's result at the end, and adds them up. */
struct totals totals_final(struct run *r);
int exit_code(const struct run *r, enum result result);

/* figures.c */
char *format_loss(char out[LOSS_TEXT_SIZE], const struct stats *s);
/* "3 sent, 3 received, 0% loss" and what else there is to count. */
void print_counts(FILE *out, const struct stats *s);
/* "5 targets: 3 up, 2 down" */
void print_tally(FILE *out, const struct totals *sum);
/* Prints the figures so far, for SIGQUIT. */
void show_figures(struct run *r);

/* output.c */
bool is_terminal(int fd);
void output_init(struct run *r);
/* Call it when targets have come or gone. */
void output_choose_table(struct run *r);
/* Takes the progress line or the live table off the terminal. */
void output_make_room(struct run *r);
void output_begin_line(struct run *r, bool stamped);
void output_end_line(struct run *r);
void output_check(struct run *r);
const char *output_colour(const struct run *r, enum result result);
void output_coloured(struct run *r, enum result result, const char *text);
struct json_object *output_event(struct run *r, const char *event,
				 const struct target *target);
void output_json(struct run *r, struct json_object *event,
		 struct json_object *detail);
void progress_show(struct run *r, int64_t now);
const char *result_name(enum result result);

/* events.c; these free reply->detail. */
void show_reply(struct run *r, const struct probe *probe,
		const struct reply *reply, int64_t rtt, bool duplicate);
void show_timeout(struct run *r, const struct probe *probe,
		  const struct reply *reply);
void show_change(struct run *r, const struct target *t, uint64_t seq,
		 const char *previous);

/* live.c */
void live_start(struct run *r);
void live_stop(struct run *r);
/* Keeps a message in sight for a while, under the table. */
void live_notice(struct run *r, const char *text);

/* summary.c; returns the exit code. */
int show_summary(struct run *r);

/* nagios.c */
#define NAGIOS_UNKNOWN 3
/* If @argv has --nagios, makes every fatal error a plugin's UNKNOWN. */
void nagios_catch_errors(const char *tool, int argc, char **argv);
/* Returns the exit code. */
int show_nagios(struct run *r, const struct totals *sum);

/* metrics.c */
void show_metrics(struct run *r);

/* scrape.c */
struct scrape;
unsigned int rtt_bucket(int64_t rtt);
void labels_release(struct labels *labels);
/*
 * A scrape is a snapshot of the figures for one HTTP request, and is written a
 * part at a time. Returns NULL if memory is short.
 */
struct scrape *scrape_new(struct run *r);
/* Returns false after the last part. */
bool scrape_write(struct scrape *s, FILE *out);
void scrape_free(struct scrape *s);

/* exporter.c */
int exporter_start(struct run *r, struct error *err);
void exporter_stop(struct run *r);

#endif
