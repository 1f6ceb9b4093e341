/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of the client. A file uses only those that come after it here:
 *
 *	start and stop	main, hosts, linger
 *	the results	report, cause
 *	receiving	receive
 *	the protocol	responder, session, greeting, echo, outage, tree, remote
 *	sending		request, membership, wishes, sockets, rpfilter
 */
#ifndef XECHO_MULTICAST_MPING_H
#define XECHO_MULTICAST_MPING_H

#include <event2/event.h>
#include "lib/client/client.h"
#include "lib/datagram.h"
#include "lib/links.h"
#include "lib/resolver.h"
#include "multicast/wire/group.h"
#include "multicast/wire/message.h"

/* A request draws two replies, its legs. Each is a channel of lib/client. */
enum leg {
	UNICAST,
	MULTICAST,
	LEGS
};

enum phase {
	PHASE_IDLE, /* before the first greeting, and after the last request */
	PHASE_GREETING, /* waiting for a group and a session */
	PHASE_JOINING, /* waiting for the kernel to announce the join */
	PHASE_PING,
};

#define HOPS_UNKNOWN (-1)
#define CLIENT_ID_SIZE 8
/* The most source addresses that are joined for one server. */
#define SOURCES_MAX 4
/* Servers answer once a second by default, so extra requests keep to that. */
#define REPEAT_INTERVAL SEC
/* The Server Information of a node of a mesh begins with this. */
#define MESH_INFO "mping --mesh"

/* What is known of one probe. */
struct flight {
	struct mp_time stamp; /* its Client Timestamp */
	bool repeated;
	bool answered[LEGS];
	bool unanswered; /* it has timed out without either reply */
	/* The newest multicast reply when this probe was counted as missed. */
	uint64_t missed_after;
	unsigned int link; /* where the multicast reply arrived */
	/* When each reply left, by the server's clock, and came, by ours. */
	bool timed[LEGS];
	struct mp_time left[LEGS];
	int64_t came[LEGS];
};

/* An address and port at which the server may be found. */
struct attempt {
	union ip_addr to;
	/*
	 * Port 4321, which is tried only if the attempt before it (port 9903)
	 * finds its port closed or silent.
	 */
	bool is_fallback;
	bool failed;
	unsigned int tries;
	int error; /* the errno of the last send or ICMP error, or 0 */
	bool unsent; /* @error came from sending, not from ICMP */
	/*
	 * When the first try left, when the next step is due, and when to try
	 * version 1. Each is 0 if there is none.
	 */
	int64_t began, due, v1_due;
};

struct greeting {
	struct event *timer;
	struct attempt attempts[2 * RESOLVER_ADDRESSES_MAX];
	unsigned int count;
	int64_t began, round_began;
	int64_t next_round; /* 0 during a round */
	int last_error; /* why the last round failed, or 0 for silence */
	int shown_error; /* the last ICMP error, which is shown only once */
	bool fallback_shown, absence_shown, wait_shown;
	char *refusal; /* what a server last said in refusing, or NULL */
};

/*
 * The joins for one server, and the sockets that hold them. Those sockets
 * receive nothing. membership.h explains scouts.
 */
struct membership {
	int fd, scout_fd; /* -1 if closed */
	struct link_set links, scouted;
	union ip_addr sources[SOURCES_MAX];
	unsigned int source_count;
	unsigned int link; /* the link that leads to the server */
	bool has_gateway;
	/*
	 * The count of rp_filter's drops when scouting began, and its rise by
	 * the time that scouting ended.
	 */
	uint64_t drops_before, drops_while_scouting;
};

/* The wait for multicast after a join. */
struct tree {
	struct event *timer;
	int64_t began, due; /* @due is 0 unless multicast is awaited */
	bool unicast_came, holds_run;
	/* The newest probe that has had only its unicast reply, and its round trip. */
	uint32_t answered_id;
	int64_t rtt;
	int64_t cut_short; /* when the server left, if multicast was still awaited */
	int64_t scouts_end; /* when scouting ends; 0 if there is none */
	int64_t control_sent; /* see request_control() */
	int64_t control_came[LEGS]; /* when the first reply to one came, or 0 */
	/* When a probe that left after control_came[MULTICAST] was first answered. */
	int64_t large_came;
};

/* The requests since the last multicast reply that drew only the unicast one. */
struct outage {
	struct event *timer;
	uint64_t missed;
	/* When the first of them left, and the last that outage.c needs. */
	int64_t first_sent, last_sent;
	unsigned int controls;
	int64_t control_sent; /* 0 once it has been answered */
	bool searched, holds_run;
};

/* What is counted here, beyond the statistics of lib/client. */
struct figures {
	int hops[LEGS]; /* of the last reply */
	int64_t joined, tree_setup;
	/* The sequence numbers of multicast replies, or 0. */
	uint64_t first_multicast, newest_multicast;
	int64_t multicast_came;
	uint64_t unanswered; /* probes that timed out without either reply */
	bool other_source_shown[LEGS], rate_shown;
	struct stats delay_difference;
};

/* The server, or one peer of a mesh. It is the data of a target. */
struct remote {
	struct mping *m;
	struct target *target;
	struct resolution addresses;

	enum phase phase;
	struct greeting greeting;
	struct event *join_timer;
	union ip_addr server; /* AF_UNSPEC until an address is chosen */
	/* Where the answer to our greeting came from, or else @server. */
	union ip_addr replies_from;
	bool v1;
	bool is_mesh_node;
	/* The last byte is the index of the attempt, so that an answer names it. */
	uint8_t client_id[CLIENT_ID_SIZE];
	uint8_t *session;
	size_t session_len;
	int64_t session_began;
	unsigned int stops; /* times told to stop since the last Echo Reply */
	struct ip_prefix group;

	uint32_t last_id; /* of the newest probe */
	int64_t last_sent; /* when that probe, or a repeat of it, left */
	struct membership membership;
	struct tree tree;
	struct outage outage;
	struct figures figures;
};

enum socket_role {
	SOCKET_IPV4,
	SOCKET_IPV6,
	SOCKET_GROUP,
	/*
	 * The port of a mesh, if another program had it at the start. Requests
	 * then leave from another port.
	 */
	SOCKET_SERVING,
	SOCKETS
};

struct socket {
	struct event *readable; /* NULL while it is closed */
	int fd, family;
	uint16_t port;
};

struct mping {
	struct client *c;

	/* What the user asked for. */
	bool any_source, info, no_init, v1, mesh;
	uint16_t port;
	unsigned int prefix_count;
	struct ip_prefix prefixes[MP_PREFIXES_MAX];

	struct socket sockets[SOCKETS];
	/* The group that SOCKET_GROUP is bound to. */
	struct ip_prefix heard_group;
	struct responder *responder; /* only in a mesh */
	/* The run has ended, so replies are ignored. A mesh still answers. */
	bool over;
	bool aborted;
	/* Datagrams that reverse-path filters had dropped when the run began. */
	uint64_t filtered_before;
	uint64_t requests; /* sent so far, of every kind */
};

static inline struct remote *remote_at(const struct mping *m, size_t index)
{
	return m->c->targets[index]->data;
}

static inline struct event *timer_new(struct client *c, event_callback_fn fn,
				      void *ctx)
{
	struct event *timer = evtimer_new(c->base, fn, ctx);

	if (!timer)
		die("out of memory");
	return timer;
}

static inline void timer_set(struct event *timer, int64_t delay)
{
	struct timeval tv = to_timeval(delay);

	evtimer_add(timer, &tv);
}

#endif
