/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core of every client (link with $(CLIENT_LIBS)). It owns the options,
 * timing, matching, duplicates, statistics, states, signals, output, exporter
 * and exit code. A client sends probes and decodes replies:
 *
 *	c = client_new(&def, &state, argc, argv);
 *	... read c->args, open a socket, add its event to c->base ...
 *	client_add_target(c, name, NULL);
 *	return client_run(c);
 *
 * and for each packet that arrives, once its source has been checked:
 *
 *	probe = probe_find(c, id);
 *	if (probe)
 *		probe_reply(c, probe, &(struct reply){ ... });
 *
 * The core escapes all text, and a client never writes to stdout itself. A
 * client's own JSON fields go in an event's "detail" object.
 *
 * A watch is a run with --watch, --until or --metrics. It keeps probing, holds
 * a current state for each target, and reports when that state changes. Any
 * other run judges its targets once, at the end.
 *
 * A channel is one of the replies that each probe should get, and has its own
 * statistics. Most clients have only channel 0. mping has two, because its
 * server replies by both unicast and multicast.
 *
 * An answer is a reply whose result is up, down or error. A result is one of
 * the values below, and a status is the text for it, such as "too slow". Times
 * are in nanoseconds.
 */
#ifndef XECHO_LIB_CLIENT_H
#define XECHO_LIB_CLIENT_H

#include <stdio.h>
#include "lib/json.h"
#include "lib/options.h"
#include "lib/queue.h"
#include "lib/stats.h"

/* The values are the exit codes. */
enum result {
	RESULT_UP = 0,
	RESULT_SILENT = 1,
	RESULT_LOCAL = EXIT_LOCAL,
	RESULT_DOWN = 3,
	RESULT_ERROR = 4,
};

/* The shared options that only some clients have. */
enum {
	CLIENT_FAMILY = 1 << 0, /* -4 -6 */
	CLIENT_INTERFACE = 1 << 1, /* -I LINK, -I ADDRESS, or both */
	CLIENT_SIZE = 1 << 2, /* -s */
	CLIENT_TTL = 1 << 3, /* -t */
	CLIENT_TOS = 1 << 4, /* -Q */
	CLIENT_MARK = 1 << 5, /* -m */
	CLIENT_FLOOD = 1 << 6, /* -f */
	/* --rate, --up and --down. Several targets are shown as a table. */
	CLIENT_SWEEP = 1 << 7,
};

/* The two kinds of state that --until, --up and --down tell apart. */
enum side {
	SIDE_ANY,
	SIDE_UP,
	SIDE_DOWN
};

/* Limits on a target that is up. Each is negative if it was not given. */
struct thresholds {
	double loss_percent;
	int64_t rtt; /* limits the mean round trip */
};

#define CLIENT_CHANNELS 2
#define CLIENT_GAUGES 2
#define CLIENT_TARGETS_MAX 1000000
/*
 * The core remembers this many probes, so no more can be in flight. The limit
 * is lower if id_bits allows fewer ids.
 */
#define CLIENT_WINDOW 16384

/* A client may change these between client_new() and client_run(). */
struct client_options {
	uint64_t count; /* for each target; 0 is no limit */
	/*
	 * If this is 0, each probe is sent as soon as the previous one is
	 * answered, or after 10 ms.
	 */
	int64_t interval;
	int64_t timeout;
	int64_t deadline; /* 0 is none */
	uint64_t rate; /* probes a second over all targets; 0 is no limit */
	bool count_given, interval_given, timeout_given;
	bool lockstep; /* no probe while another is in flight (for a trace) */
	bool quiet, verbose, timestamps, json, prometheus, flood, nagios;
	/*
	 * The targets are guesses, as in a scan, and most may not exist. So the
	 * summary is always a table, and replies are shown only with -v.
	 */
	bool survey;
	/*
	 * The targets are few. So each reply is shown, after the name of its
	 * target, although the summary is always a table.
	 */
	bool roster;
	/* These are settled by client_new(), and must not change later. */
	bool watch; /* also set by --until and --metrics */
	bool live; /* the watch keeps redrawing a table on the terminal */
	enum side until, shown; /* from --until, and from --up or --down */
	uint64_t down_after;
	struct thresholds max, warn;
	union ip_addr metrics; /* AF_UNSPEC if not given */
	/* These describe the packets; see also client_setup_socket(). */
	int family; /* AF_UNSPEC unless -4, -6 or -I ADDRESS */
	const char *device; /* or NULL */
	const char *source_text; /* or NULL */
	union ip_addr source; /* AF_UNSPEC if not given */
	uint64_t size, ttl, tos, mark; /* the last three are 0 if not given */
};

/*
 * A target is what is probed, such as a host, a link or a path. Each has its
 * own statistics and result.
 */
struct target {
	char *name;
	void *data; /* the client's */
	struct stats stats[CLIENT_CHANNELS];
	/*
	 * The result of the newest answered probe or, in a watch, of the
	 * current state.
	 */
	enum result result;
	bool stopped; /* set it, and this target gets no more probes */
	bool hidden; /* set it, and the summary leaves this target out */
	const char *status; /* the last answer's, or why there is none */
	/*
	 * The number of probes that were sent before the path, such as a
	 * multicast tree, was set up. The thresholds ignore their loss on the
	 * last channel.
	 */
	uint64_t warm_up;
	/* Private. */
	uint64_t seq;
	/*
	 * When the probe whose answer set @result was sent, or 0 if none was
	 * answered. A watch does not use this.
	 */
	int64_t decided_sent;
	/* When send() began to fail with -ENOBUFS, or 0 once it succeeds. */
	int64_t refused_since;
	struct watch *watch; /* NULL unless opt.watch */
	TAILQ_ENTRY(target) backlog;
	bool in_backlog, dropped, reached_network;
	uint8_t answered_later; /* for window_close_overtaken() */
	int send_errno;
};

struct probe {
	struct target *target;
	uint64_t seq; /* 1, 2, ... for each target, as the user sees it */
	uint32_t id; /* for the wire: 1, 2, ... over all targets, in id_bits */
	int64_t sent; /* clock_now() */
	bool pending; /* neither fully answered nor timed out */
	void *data; /* probe_size bytes for the client, zeroed */
	/* Private. */
	uint8_t answered, failed, open; /* a bit for each channel */
	bool expired, unsent;
	int64_t expires;
	TAILQ_ENTRY(probe) queue;
};

/*
 * Shown as "reply from FROM: TEXT seq=1 time=0.123 ms"; the first word is the
 * channel's name if it has one, or "error" if @failed.
 */
struct reply {
	/*
	 * An error report that says nothing about the target itself has
	 * RESULT_SILENT and @failed. It is shown, but is not an answer.
	 */
	enum result result;
	/* An error report, Nack or Reject: counts in errors, not in received. */
	bool failed;
	unsigned int channel;
	int64_t received; /* on clock_now()'s clock; 0 is now */
	const char *from; /* or NULL */
	const char *text; /* or NULL */
	const char *status; /* for the table and --watch; a static string */
	size_t bytes; /* or 0 */
	struct json_object
		*detail; /* from client_detail(); the core frees it */
};

struct client;

/* A metric that a client adds to the exporter, with a value for each target. */
struct gauge {
	const char *name, *help;
	int (*value)(const struct target *target); /* negative if unknown */
};

struct client_def {
	struct usage usage;
	const struct opt *options; /* the client's own, or NULL */
	unsigned int features; /* CLIENT_* */
	uint64_t count; /* the default; 0 runs until interrupted */
	int64_t timeout; /* the default; 0 is two seconds */
	uint64_t size, size_max; /* the default and the limit of -s */
	uint64_t rate; /* the default of --rate with several targets */
	size_t probe_size;
	/* If each probe gets two replies, name both channels here. */
	const char *channels[CLIENT_CHANNELS];
	/*
	 * With two channels, a watch shows [0] as the status if only the first
	 * channel's reply comes, and [1] if the second channel's does.
	 */
	const char *channel_statuses[CLIENT_CHANNELS];

	/*
	 * Sends @probe. Returns 0, or a negative errno, which is shown and
	 * counted as an error. There are three exceptions, for which the core
	 * takes the probe back and tries again soon. -EAGAIN is never an error.
	 * Nor is -ECANCELED, which is for a send() that has called
	 * client_stop(), client_pause() or client_abort(). -ENOBUFS becomes an
	 * error only if the queue stays full for too long.
	 */
	int (*send)(struct client *c, struct probe *probe);

	/* The rest are optional. */

	/*
	 * Reads any waiting replies without blocking. The core calls it before
	 * probes time out, and after each probe of a flood, which then need not
	 * wait for the event loop.
	 */
	void (*poll)(struct client *c);
	/*
	 * Called when a probe times out, once for each channel that had no
	 * reply. It may set the text and detail of @event.
	 */
	void (*expired)(struct client *c, struct probe *probe,
			struct reply *event);
	/* A probe is being forgotten: free what its data points to. */
	void (*release)(struct client *c, struct probe *probe);
	/* In a watch: the target has a new state. */
	void (*changed)(struct client *c, struct target *target);
	/*
	 * Called before the summary. It may change the targets' results, but in
	 * a watch the core undoes such changes.
	 */
	void (*finish)(struct client *c);
	/*
	 * Called to add to the statistics of one target and channel. @detail is
	 * NULL without -j.
	 */
	void (*statistics)(struct client *c, struct target *target,
			   unsigned int channel, struct json_object *detail);
	/*
	 * Called after all statistics. It may call client_print() and
	 * client_hint(), and add to @detail.
	 */
	void (*summary)(struct client *c, struct json_object *detail);
	/* More metrics for --prometheus, named xecho_TOOL_*; see prom.h. */
	void (*metrics)(struct client *c, FILE *out);
	/*
	 * Calls prom_label() for each label that the exporter should add to
	 * this target's metrics.
	 */
	void (*labels)(const struct target *target, FILE *out);
	struct gauge gauges[CLIENT_GAUGES];
};

struct client {
	const struct client_def *def;
	void *data; /* the client's */
	struct client_options opt;
	/* The operands. If they do not parse, call usage_error(). */
	struct words args;
	struct error err; /* args.err points here */
	struct event_base *base;
	unsigned int id_bits; /* 32; lower it before client_run() */
	/*
	 * If this is set before client_run(), SIGHUP calls it to read the list
	 * of targets again. It returns 0, or -1 with the reason in @err.
	 */
	int (*reload)(struct client *c);
	struct target **targets;
	size_t target_count;
};

/* Parses the options, and exits if they are wrong or ask for help. */
struct client *client_new(const struct client_def *def, void *data, int argc,
			  char **argv);
/* Copies @name, which must be unique. Also allowed during the run. */
struct target *client_add_target(struct client *c, const char *name,
				 void *data);
/*
 * Frees the targets that @unwanted chooses, with their probes. It may free the
 * data of a target that it chooses.
 */
void client_drop_targets(struct client *c,
			 bool (*unwanted)(struct target *target));
/* Copies @name, which must be unique. */
void target_rename(struct target *target, const char *name);
/* Tells the exporter that labels() would now write something else. */
void target_relabel(struct target *target);
/* Stops a target that this host cannot probe for now; @status is static. */
void target_suspend(struct client *c, struct target *target,
		    const char *status);
/*
 * Sets the state of a target that was learned without a probe, as from a
 * handshake. Only a watch may call this.
 */
void target_report(struct client *c, struct target *target, enum result result,
		   const char *status);
/*
 * Whether the target counts as silent only because nothing is known yet: no
 * probe has been answered or lost or, in a watch, it has no first state.
 */
bool target_is_undecided(const struct target *target);
/* Probes a stopped target again, beginning at once. */
void target_resume(struct client *c, struct target *target);

/* Whether the target has been sent as many probes as -c asks for. */
bool target_is_done(const struct client *c, const struct target *target);
/*
 * Takes back the target's probes, newest first, and stops at one that has had a
 * reply or is no longer pending. They count neither in the statistics nor
 * toward -c.
 */
void target_withdraw(struct client *c, struct target *target);

/* Probes, prints the summary and returns the exit code. */
int client_run(struct client *c);
/* Whether a signal has ended the run. */
bool client_interrupted(const struct client *c);
/* Frees c->base too, so free your own events first. */
void client_free(struct client *c);

/*
 * No probes are sent between these two calls, as during a handshake. -w and
 * Ctrl-C still end the run.
 */
void client_pause(struct client *c);
void client_resume(struct client *c);
/*
 * Between these two calls the run does not end for lack of probes, so that the
 * client can finish its own work. Holds nest, and -w still applies.
 */
void client_hold(struct client *c);
void client_release(struct client *c);
/* Sets the result of the whole run, in place of the worst target's. */
void client_conclude(struct client *c, enum result result);
/* If the run is a watch, exits with a usage error that names @option. */
void client_refuse_watch(const struct client *c, const char *option);
/* Sends no more, and ends the run once nothing is in flight. */
void client_stop(struct client *c);
/* Says why on stderr and ends the run now, with a summary and this result. */
void client_abort(struct client *c, enum result result, const char *fmt, ...)
	PRINTF(3, 4);

/*
 * Applies -I, -t, -Q and -m to an IP socket; binds if -I gave an address.
 * A failure sets errno as well as @err.
 */
int client_setup_socket(const struct client *c, int fd, int family,
			struct error *err);

/* A probe is still found after its reply or timeout, until its slot is reused. */
struct probe *probe_find(struct client *c, uint32_t id);
/* The newest probe whose data begins with @key, such as a nonce. */
struct probe *probe_find_key(struct client *c, const void *key, size_t len);
/* Counts and shows a reply. Returns false if it was a duplicate. */
bool probe_reply(struct client *c, struct probe *probe,
		 const struct reply *reply);
/* Restarts a pending probe's timeout, say while a key is fetched. */
void probe_extend(struct client *c, struct probe *probe, int64_t timeout);
/*
 * Takes back a pending probe, which then counts in no statistics and must not
 * be used. Its target gets another as soon as this host has room for it, if -c
 * allows. Only the target's newest probe stops counting toward -c.
 */
void probe_repeat(struct client *c, struct probe *probe);

/* Whether replies are shown at all; if not, spare the cost of their text. */
bool client_shows_replies(const struct client *c);
/* A new object with -j; otherwise NULL, which json_add_*() accept. */
struct json_object *client_detail(const struct client *c);
/*
 * A line of text, or with -j a "note" event, unless -q. @kind is a stable word
 * for programs, such as "start". @detail may be NULL, and is freed.
 */
void client_note(struct client *c, const char *kind, struct json_object *detail,
		 const char *fmt, ...) PRINTF(4, 5);
/* A line of text output, even with -q; nothing with -j or --prometheus. */
void client_print(struct client *c, const char *fmt, ...) PRINTF(2, 3);
/* A likely cause or next step: on stderr, and with -j a note of kind "hint". */
void client_hint(struct client *c, const char *fmt, ...) PRINTF(2, 3);

#endif
