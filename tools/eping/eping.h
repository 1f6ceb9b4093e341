/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of eping share. A proxy is the router that is asked (RFC
 * 8335). A question is one query to one proxy, and each question becomes a
 * target of the client core, lib/client.
 */
#ifndef XECHO_EPING_EPING_H
#define XECHO_EPING_EPING_H

#include "eping/list.h"
#include "eping/wire.h"
#include "lib/client/client.h"
#include "lib/datagram.h"
#include "lib/table.h"

#define FILES_MAX 64
#define PATTERN_MAX 16
#define TOO_MANY_TARGETS "more than %d targets; split them over several runs"

/*
 * The sequence has only eight bits, and a ping socket has one identifier. So
 * that more than 256 probes can be in flight, the bits of a probe's id above
 * the sequence choose among several sockets, the lanes.
 */
#define SEQUENCE_BITS 8
#define LANE_BITS 4
#define LANES (1 << LANE_BITS)

/* What came of an ordinary ping since the proxy last answered a probe. */
enum ping_outcome {
	PING_UNTRIED,
	PING_UNDER_WAY,
	PING_ANSWERED,
	PING_SILENT,
	PING_FAILED
};

struct proxy {
	struct eping *eping;
	char *host; /* as the user gave it */
	union ip_addr addr;
	char text[ADDR_TEXT_SIZE];
	/* The host name has no address now, so @addr is not to be used. */
	bool unresolved;
	/* The host is ADDRESS%LINK, and LINK no longer exists. */
	bool link_gone;
	struct naming *naming; /* NULL unless the host is a name */
	struct question *questions;
	/* Names of 13 to 15 bytes go unpadded; see padding_upsets_linux(). */
	bool wants_unpadded;
	/*
	 * Each has a bit for each enum query_kind: the proxy has answered that
	 * kind, or a hint has explained its silence about that kind.
	 */
	uint8_t answered, explained;
	int64_t last_answer;
	enum ping_outcome ping;
	const char *ping_error; /* with PING_FAILED */
	uint32_t scanned; /* the highest index that a scan has chosen, or 0 */
};

/* One query to one proxy. The data of its struct target points here. */
struct question {
	struct proxy *proxy;
	struct question *next; /* of the same proxy */
	struct target *target; /* NULL until its list takes effect */
	/*
	 * "HOST KIND VALUE"; also the target's name, unless naming_rename()
	 * changes it.
	 */
	char *key;
	const char *shown; /* the value as text, within the key or the name */
	struct query query;
	uint8_t bytes[NSAP_MAX]; /* the value, unless it is a name */
	bool own; /* it asks about whatever address the proxy's name has */
	bool like_a_host; /* a bare word that may have been meant as a proxy */
	bool listed; /* it is in the lists that are now being read */
	struct wire_header last; /* the reply to the newest answered probe */
	uint64_t last_seq;
	struct label_set labels, new_labels;
};

/* A probe's data. A proxy may get another address while it is in flight. */
struct flight {
	struct wire_request request;
	union ip_addr to;
	struct query own;
};

/* A lane is one ICMP socket. See SEQUENCE_BITS for why there are several. */
struct lane {
	struct eping *eping;
	struct event *event; /* NULL until it is opened */
	void (*handle)(const struct lane *lane, const uint8_t *packet,
		       const struct datagram *d);
	int fd;
	bool ipv6, raw;
	uint8_t reply_type;
	uint16_t identifier; /* the kernel sets a ping socket's itself */
};

struct eping {
	struct client *client;
	const char *files[FILES_MAX];
	size_t file_count;
	bool scan, check;
	uint8_t pattern[PATTERN_MAX];
	size_t pattern_len;

	struct table *proxies; /* by host */
	struct table *questions; /* by key */
	/* The number of questions that are marked as listed. */
	size_t listed;
	const char
		*reading; /* the name of a list, or NULL for the command line */

	struct lane lanes[2][LANES]; /* IPv4, IPv6 */
	struct lane ping_lanes[2];
	bool has_opened;
	/* The address that -I names, if any, existed at the start. */
	bool began_anchored;
	uint32_t run, serial;
	struct probe *awaited; /* in a flood, the probe that was sent last */
	struct resolver *resolver;
	struct follower *follower;
	struct pinger *pinger;
};

/* Each file uses only those that stand above it here. */

/* lane.c */
void lanes_init(struct eping *e);
/* Returns 0, or a negative errno with @err. */
int lane_open(struct lane *lane, struct error *err);
/* Reads what is waiting, but no further than the reply to @awaited, if given. */
void lane_drain(const struct lane *lane, const struct probe *awaited);
/* Closes every socket. Each opens again when it is next needed. */
void lanes_close(struct eping *e);
/* The address that requests to @to come from; false if there is no route. */
bool find_source(const struct client *c, const union ip_addr *to,
		 union ip_addr *source);
/* Whether @to is link-local, and nothing says on which link. */
bool lacks_link(const struct client *c, const union ip_addr *to);

/* describe.c */
extern const char *const query_kinds[];
struct query query_of_address(const union ip_addr *addr);
void describe_reply(struct client *c, struct probe *probe,
		    const struct datagram *d, const struct wire_header *h,
		    enum wire_echo echo);
void describe_error(struct client *c, struct probe *probe,
		    const struct datagram *d);
void describe_question(const struct target *target, struct json_object *detail);
void describe_statistics(const struct target *target,
			 struct json_object *detail);
void describe_labels(const struct target *target, FILE *out);
int describe_ipv4(const struct target *target);
int describe_ipv6(const struct target *target);

/* local.c */

/*
 * Explains the silence of a proxy that is this host. Returns false if the proxy
 * is another host, or the reason is unknown.
 */
bool explain_local(struct client *c, const struct question *q,
		   const union ip_addr *source);

/* explain.c */
void explain_proxy(struct proxy *proxy);
void explain_silence(struct client *c);

/* mistakes.c */
void explain_mistakes(struct client *c);

/* ping.c */
/* Finds out whether a silent proxy answers an ordinary ping. */
void ping_start(struct proxy *proxy);
/* Stops any ping to the proxy, and forgets the outcome. */
void ping_forget(struct proxy *proxy);
void ping_free(struct eping *e);

/* naming.c */
/*
 * Marks the proxy's host as a name to look up. @line is its line in the list
 * being read, for messages.
 */
void naming_new(struct proxy *proxy, unsigned int line);
/* Looks the name up now, unless that is under way, and then from time to time. */
void naming_refresh(struct proxy *proxy);
/* Starts or stops a target, according to whether its proxy's name resolves. */
void naming_apply(struct question *q);
/*
 * If @q asks about the address that its proxy's name resolves to, puts that
 * address into the target's name.
 */
void naming_rename(struct question *q);
void naming_explain(struct eping *e);
void naming_free(struct proxy *proxy);

/* roster.c: the proxies and questions. A list takes effect whole or not at all. */
void roster_init(struct eping *e);
/* NULL with w->err if @host cannot be a proxy. */
struct proxy *roster_proxy(struct eping *e, const char *host, struct words *w);
/*
 * Finds or creates a question, and marks it as listed. Without @query it is
 * about the proxy's own address. Returns NULL with @err if there are too many.
 */
struct question *roster_add(struct proxy *proxy, const struct query *query,
			    const char *shown, struct label_set labels,
			    struct error *err);
struct question *roster_add_index(struct proxy *proxy, uint32_t index,
				  struct label_set labels, struct error *err);
/* Puts a listed question into effect, creating its target if it has none. */
void roster_enlist(struct question *q);
/* Drops the questions that were not listed, and enlists the new ones. */
void roster_commit(struct eping *e);
void roster_abandon(struct eping *e);
void roster_free(struct eping *e);

/* scan.c */
void scan_answered(struct question *q, const struct wire_header *h);
void scan_finish(struct eping *e);
void scan_explain(struct eping *e);

/* targets.c */
/* Lists the questions of "PROXY [TARGET...]"; @ctx is the struct eping. */
int targets_parse(struct words *w, struct label_set labels, void *ctx);

/* exchange.c */
void exchange_init(struct eping *e);
int exchange_send(struct client *c, struct probe *probe);
void exchange_poll(struct client *c);

/* follow.c */
/* Follows this host's links and addresses, if the run depends on any. */
void follow_start(struct eping *e);
void follow_stop(struct eping *e);

#endif
