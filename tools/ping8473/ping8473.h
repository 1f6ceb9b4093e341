/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of ping8473 share. It pings over CLNP, the connectionless
 * network protocol of ISO 8473. A PDU is a packet, an ERQ is an echo request,
 * and a PDU's lifetime is its hop limit.
 */
#ifndef PING8473_H
#define PING8473_H

#include <linux/xecho_clnp.h>
#include "lib/client/client.h"
#include "lib/netlink.h"
#include "ping8473/hosts.h"
#include "ping8473/routers.h"

/* A header has at most 254 octets, and an entry of a route takes at least 2. */
#define ROUTE_MAX 127
#define TRACE_PROBES_MAX 10
#define NOT_GIVEN UINT64_MAX

struct route {
	bool present, complete, full;
	size_t count;
	struct nsap routers[ROUTE_MAX];
};

/* The settings that all requests of a run share. */
struct request {
	struct nsap destination;
	struct nsap source; /* of length 0 if not given */
	unsigned int ifindex;
	bool by_selector, no_segmentation, record_route;
	uint64_t priority, qos; /* or NOT_GIVEN */
	struct route source_route;
	uint8_t *data;
	size_t size;
};

/* A reply or an error report, as the kernel tells it. */
struct answer {
	bool is_report;
	struct nsap from;
	int64_t round_trip;
	size_t length;
	uint8_t lifetime, request_lifetime, reason, pointer;
	struct route out, back;
	const uint8_t *data;
	size_t size;
};

/* A probe's own data. */
struct sent {
	uint8_t lifetime;
};

struct ping {
	struct client *client;
	struct request request;
	const char *hosts_path;
	struct hosts hosts;
	struct routers routers;
	bool numeric;
	struct netlink nl;
	struct event *readable;
	bool has_sent, overrun;
	/* NULL unless --trace. */
	struct trace *trace;
	/* The routes last shown, so as not to repeat them. */
	char *shown_routes;
};

/* resolve.c */
/* Exits with an error unless @word means exactly one address. */
struct nsap resolve(const struct ping *p, const char *word);
/* The name to show for an address, or NULL. */
const char *resolve_name(const struct ping *p, const struct nsap *nsap);

/* exchange.c */
void exchange_open(struct ping *p);
void exchange_close(struct ping *p);
int exchange_send(struct client *c, struct probe *probe);
void exchange_poll(struct client *c);

/* describe.c */
void describe_answer(struct ping *p, struct probe *probe,
		     const struct answer *answer);
/* "NSAP" or "NSAP (name)", to be freed; also adds both to @detail. */
char *describe_system(const struct ping *p, const struct nsap *nsap,
		      struct json_object *detail);

/* reason.c */
const char *reason_text(uint8_t reason);
bool reason_marks_hop(uint8_t reason);
bool reason_ends_trace(uint8_t reason, const struct route *source_route);

/* trace.c */
struct trace *trace_new(struct client *c);
uint8_t trace_lifetime(const struct trace *trace, const struct probe *probe);
void trace_answer(struct ping *p, struct probe *probe,
		  const struct answer *answer);
void trace_expired(struct ping *p, struct probe *probe, struct reply *event);
void trace_finish(struct ping *p);
void trace_summary(struct ping *p, struct json_object *detail);

#endif
