/* SPDX-License-Identifier: GPL-2.0 */
#ifndef XECHO_EPING_EPING_H
#define XECHO_EPING_EPING_H

#include "eping/wire.h"
#include "lib/client/client.h"
#include "lib/datagram.h"
#include "lib/table.h"

/*
 * The sequence has only eight bits, and a ping socket has one identifier. So
 * that more than 256 probes can be in flight, the bits of a probe's id above
 * the sequence choose among several sockets, the lanes.
 */
#define SEQUENCE_BITS 8
#define LANE_BITS 4
#define LANES (1 << LANE_BITS)

struct proxy {
	union ip_addr addr;
	char text[ADDR_TEXT_SIZE];
	bool unresolved; /* then it has neither of the above */
	bool wants_unpadded;
	uint8_t answered, explained; /* a bit for each kind of query */
};

/* A target's data. */
struct question {
	struct proxy *proxy;
	struct query query;
	const char *shown; /* the value as text, within the target's name */
	uint8_t value[];
};

struct lane {
	struct eping *eping;
	struct event *event; /* NULL until it is opened */
	int fd;
	bool ipv6, raw;
	uint16_t identifier; /* the kernel sets a ping socket's itself */
};

struct eping {
	struct client *client;
	struct table *proxies; /* by the name that the user gave */
	struct table *names; /* of the targets, to drop repeats */
	struct lane lanes[2][LANES]; /* IPv4, IPv6 */
	uint32_t run, serial;
	struct probe *awaited; /* by a flood */
};

/* targets.c */
extern const char *const query_kinds[];
/* Adds the targets of "PROXY [TARGET...]"; @ctx is the struct eping. */
int targets_parse(struct words *w, void *ctx);

/* lane.c */
int lane_open(struct lane *lane, struct error *err);
void lane_close(struct lane *lane);

/* exchange.c */
int exchange_send(struct client *c, struct probe *probe);
void exchange_poll(struct client *c);
void exchange_readable(int fd, short what, void *lane);

/* describe.c */
void describe_reply(struct client *c, struct probe *probe,
		    const struct datagram *d, const struct wire_header *h,
		    enum wire_echo echo);
void describe_error(struct client *c, struct probe *probe,
		    const struct datagram *d);
void describe_question(const struct target *target, struct json_object *detail);

/* local.c; false if the proxy is not this host, or the reason is unknown. */
bool explain_local(struct client *c, const struct question *q,
		   const union ip_addr *source);

/* explain.c */
void explain_silence(struct client *c);

#endif
