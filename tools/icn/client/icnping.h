/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of icnping share. */
#ifndef XECHO_ICN_ICNPING_H
#define XECHO_ICN_ICNPING_H

#include "icn/key.h"
#include "icn/link/uri.h"
#include "lib/client/client.h"

#define TRUSTED_MAX 64

/* A key that the user pinned: whole, or by its fingerprint alone. */
struct pin {
	struct key *key; /* or NULL */
	uint8_t digest[DIGEST_SIZE];
};

struct ping {
	struct client *c;
	const struct codec *codec;
	struct name name;
	struct uri via;
	bool ndnping, no_cache, explore;
	int64_t lifetime;
	uint8_t hop_limit;
	uint8_t hint_bytes[NAME_BYTES_MAX];
	struct span hints;
	enum path_mode mode;
	bool path_given;
	struct path path;
	unsigned int pin_count;
	struct pin pins[TRUSTED_MAX];
};

/* One of these is a probe's data. */
struct sent {
	uint8_t nonce[ECHO_NONCE_SIZE]; /* first, for probe_find_key() */
	bool steered;
	unsigned int generation; /* of the path that steered it */
};

/* Who signed a reply, or why that is not known. */
struct verdict {
	const char *problem; /* a stable word, or NULL if it is verified */
	const char *why; /* the same for people */
	const struct key *key;
	bool pinned;
	/* The components that a border put in front of the name signed. */
	unsigned int border;
	bool sender_behind_border; /* its name means something only there */
};

/* options.c: exits on an error. */
extern const struct opt ping_options[];
void options_apply(struct ping *ping);

/* link.c: the way to the first forwarder. Exits if there is none. */
void link_open(struct ping *ping);
void link_close(void);
/* 0 or a negative errno. */
int link_send(const struct packet *p);
void link_poll(struct client *c);

/* probes.c: requests, and matching what comes back. */
void interest_init(const struct ping *ping, struct packet *p, bool hinted);
/* False if its name is too long. */
bool request_build(const struct ping *ping, const struct sent *sent,
		   struct packet *p);
int request_send(struct client *c, struct probe *probe);
void frame_arrived(struct ping *ping, struct span frame, int64_t when);
/* @frame is as much of the one that was lost as is known. */
void frame_lost(struct ping *ping, struct span frame, const char *why);
void link_broke(struct ping *ping, const char *why);

/* verify.c: whether a reply is what it claims to be. Calls report_reply(). */
void verify_reply(struct ping *ping, struct probe *probe,
		  const struct packet *data, int64_t when);
void verify_stop(void);

/* paths.c: which path each probe is to take. */
void paths_start(struct ping *ping);
void paths_stop(struct ping *ping);
void paths_steer(const struct ping *ping, struct probe *probe,
		 struct packet *p);
void paths_answered(struct ping *ping, const struct probe *probe,
		    const struct packet *data);
void paths_returned(struct ping *ping, const struct probe *probe,
		    enum reason reason);
void paths_expired(struct client *c, struct probe *probe, struct reply *event);
void paths_finish(struct client *c);
void paths_statistics(struct client *c, struct target *target,
		      unsigned int channel, struct json_object *detail);
void paths_summary(struct client *c, struct json_object *detail);
void paths_metrics(struct client *c, FILE *out);

/* report.c: putting it in words. @echo is NULL if the Data holds none. */
void report_start(struct ping *ping);
void report_reply(struct ping *ping, struct probe *probe,
		  const struct packet *data, const struct echo *echo,
		  const struct verdict *verdict, int64_t when);
void report_nack(struct ping *ping, struct probe *probe,
		 const struct packet *nack, int64_t when);
void report_lost(struct ping *ping, struct probe *probe, const char *why);
void report_summary(struct client *c, struct json_object *detail);

#endif
