/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the client core share. Clients include client.h only. */
#ifndef XECHO_LIB_CLIENT_PRIVATE_H
#define XECHO_LIB_CLIENT_PRIVATE_H

#include "lib/bucket.h"
#include "lib/client/client.h"

#define NEVER INT64_MAX
#define NO_ANSWER "no answer"

/* The probes that are remembered, each in the slot that its id selects. */
struct window {
	struct probe *slots;
	char *data;
	uint32_t size, in_flight, last_id;
	TAILQ_HEAD(probe_queue, probe) by_expiry;
};

/* A round sends one probe to each target. */
struct schedule {
	size_t cursor;
	bool mid_round, exhausted;
	int64_t round_due, not_before;
	int64_t flood_due; /* if the last probe stays unanswered */
	struct probe *last;
	struct rate rate;
	struct bucket bucket;
};

struct run {
	struct client c;
	struct window window;
	struct schedule schedule;
	struct event *timer;
	size_t target_room;
	unsigned int channels;
	int64_t started, ended;
	uint64_t sent;
	bool paused, stopping, over, pumping;
	bool table, colour, progress_shown;
	int64_t progress_due;
	int output_errno;
	char *abort_reason;
	enum result abort_result;
};

static inline struct run *run_of(const struct client *c)
{
	return (struct run *)c;
}

/* client.c */
void run_wake(struct run *r);

/* options.c */
void client_parse_options(struct client *c, int argc, char **argv);

/* probe.c */
void window_init(struct run *r);
void window_free(struct run *r);
struct probe *probe_begin(struct run *r, struct target *target, int64_t now);
void probe_cancel(struct run *r, struct probe *probe);
int64_t window_next_expiry(const struct run *r);
void window_expire(struct run *r, int64_t now);

/* output.c */
void output_init(struct run *r);
void output_begin_line(struct run *r, bool stamped);
void output_end_line(struct run *r);
void output_check(struct run *r);
void output_coloured(struct run *r, enum result result, const char *text);
struct json_object *output_event(struct run *r, const char *event,
				 const struct target *target);
void output_json(struct run *r, struct json_object *event,
		 struct json_object *detail);
void progress_show(struct run *r, int64_t now);
void progress_clear(struct run *r);
const char *result_name(enum result result);

/* events.c; these free reply->detail. */
void show_reply(struct run *r, const struct probe *probe,
		const struct reply *reply, int64_t rtt, bool duplicate);
void show_timeout(struct run *r, const struct probe *probe,
		  const struct reply *reply);
void show_change(struct run *r, const struct probe *probe, enum result result,
		 const char *status);

/* summary.c */
enum result show_summary(struct run *r);

/* metrics.c */
void show_metrics(struct run *r);

#endif
