/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of the client. A file uses only those that come after it here:
 *
 *	start and stop	main, hosts, linger
 *	the results	report, cause
 *	receiving	receive
 *	the protocol	responder, session, greeting, echo, tree, remote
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

/* The two replies to a request, which are the core's channels. */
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
/* The addresses that one server's replies are joined for. */
#define SOURCES_MAX 4
/* Fewer missing multicast replies in a row are ordinary loss. */
#define OUTAGE 3
/* The Server Information of a node of a mesh begins with this. */
#define MESH_INFO "mping --mesh"

/* What is known of one probe. */
struct flight {
	struct mp_time stamp; /* its Client Timestamp */
	bool repeated;
	bool answered[LEGS], overdue[LEGS];
	unsigned int link; /* where the multicast reply arrived */
	/* When the replies left and came, on two different clocks. */
	bool timed[LEGS];
	struct mp_time left[LEGS];
	int64_t came[LEGS];
};

/* An address and port at which the server may be found. */
struct attempt {
	union ip_addr to;
	bool is_fallback; /* it waits until the attempt before it goes badly */
	bool failed;
	unsigned int tries;
	int error; /* the errno of the last send or ICMP error, or 0 */
	bool unsent; /* @error is this host's */
	int64_t began, due, v1_due; /* each is 0 if there is none */
};

struct greeting {
	struct event *timer;
	struct attempt attempts[2 * RESOLVER_ADDRESSES_MAX];
	unsigned int count;
	int64_t began, round_began;
	int64_t next_round; /* 0 during a round */
	int last_error; /* why the last round failed, or 0 for silence */
	int shown_error; /* so that each try does not repeat it */
	bool fallback_shown, absence_shown;
	char *refusal; /* what a server last said in refusing, or NULL */
};

/* Sockets that hold joins. They receive nothing. */
struct membership {
	int fd, scout_fd; /* -1 if closed */
	struct link_set links, scouted;
	union ip_addr sources[SOURCES_MAX];
	unsigned int source_count;
	unsigned int link; /* the one that leads to the server */
	bool has_gateway;
	/* Drops by reverse-path filters: before the scouts, and while they were out. */
	uint64_t drops_before, drops_while_scouting;
};

/* The wait for multicast after a join. */
struct tree {
	struct event *timer;
	int64_t began, due; /* @due is 0 unless multicast is awaited */
	bool unicast_came;
	int64_t cut_short; /* when the server left, if multicast was still awaited */
	int64_t scouts_end; /* 0 unless scouts are out */
	int64_t control_sent; /* see request_control() */
	bool control_came[LEGS];
};

/* What the core's statistics lack. */
struct figures {
	int hops[LEGS]; /* of the last reply */
	int64_t joined, tree_setup;
	/* The sequence numbers of multicast replies, or 0. */
	uint64_t first_multicast, newest_multicast;
	int64_t multicast_came;
	uint64_t missed; /* newer probes that were answered by unicast alone */
	int64_t outage_began; /* when the probe left that made those an OUTAGE */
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
	union ip_addr
		replies_from; /* where its greeting came from, or @server */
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
	int64_t last_sent; /* that probe, or a repeat of it */
	struct membership membership;
	struct tree tree;
	struct figures figures;
};

enum socket_role {
	SOCKET_IPV4,
	SOCKET_IPV6,
	SOCKET_GROUP,
	SOCKET_SERVING, /* if a mesh got its port too late to send from it */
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
	struct ip_prefix heard_group; /* that of SOCKET_GROUP */
	struct responder *responder; /* only in a mesh */
	bool over; /* only the responder still takes what arrives */
	bool aborted;
	/* Datagrams that reverse-path filters had dropped when the run began. */
	uint64_t filtered_before;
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
