/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the client, which its files share. */
#ifndef XECHO_MULTICAST_MPING_H
#define XECHO_MULTICAST_MPING_H

#include "lib/client/client.h"
#include "lib/datagram.h"
#include "multicast/wire/group.h"
#include "multicast/wire/message.h"

/* The two replies to a request, which are the core's channels. */
enum leg {
	UNICAST,
	MULTICAST,
	LEGS
};

enum phase {
	PHASE_INIT, /* waiting for the answer to Init */
	PHASE_V1_HELLO, /* asking ssmpingd for its version */
	PHASE_PING,
	PHASE_OVER,
};

#define HOPS_UNKNOWN (-1)

/* For each probe: when its replies left and came, on two different clocks. */
struct flight {
	bool timed[LEGS];
	struct mp_time left[LEGS];
	int64_t came[LEGS];
};

struct mping {
	struct client *c;
	struct target *target;

	/* What the user asked for. */
	bool any_source, info, no_init;
	bool v1; /* also set by the fallback */
	union ip_addr server;
	bool prefixes_given;
	unsigned int prefix_count;
	struct ip_prefix prefixes[MP_PREFIXES_MAX];

	int fd[LEGS];
	struct event *readable[LEGS];
	char link[ADDR_TEXT_SIZE]; /* where we joined */

	enum phase phase;
	struct event *retry;
	unsigned int tries;
	int shown_error; /* so that each try does not repeat it */
	uint8_t client_id[8];
	uint8_t *session;
	size_t session_len;
	struct ip_prefix group;

	/* What the core's statistics lack. */
	int hops[LEGS]; /* of the last reply */
	int64_t joined, tree_setup;
	uint64_t first_multicast; /* its sequence number, or 0 */
	uint64_t newest[LEGS]; /* the highest sequence number answered */
	uint64_t overdue; /* the highest whose multicast reply timed out */
	struct stats delay_difference;
};

/* membership.c */
int membership_join(struct mping *m, struct error *err);

/* transport.c: the sockets, and sorting what arrives on them. */
int transport_open(struct mping *m, struct error *err);
int transport_connect(struct mping *m, struct error *err);
/* Adds the version and Client ID, and pads to @size. 0 or a negative errno. */
int transport_send(struct mping *m, struct mp_msg *msg, size_t size);
void transport_poll(struct client *c);
void transport_close(struct mping *m);

/* session.c: everything before the first request, and being told to stop. */
void session_start(struct mping *m);
void session_message(struct mping *m, const struct mp_msg *msg);
void session_error(struct mping *m, const struct datagram *d);
void session_free(struct mping *m);

/* echo.c */
int echo_send(struct client *c, struct probe *probe);
void echo_reply(struct mping *m, enum leg leg, const struct mp_msg *msg,
		const struct datagram *d);
void echo_expired(struct client *c, struct probe *probe, struct reply *event);
void echo_error(struct mping *m, const uint8_t *quote,
		const struct datagram *d);

/* report.c */
void report_finish(struct client *c);
void report_statistics(struct client *c, struct target *target,
		       unsigned int leg, struct json_object *detail);
void report_summary(struct client *c, struct json_object *detail);
void report_metrics(struct client *c, FILE *out);

#endif
