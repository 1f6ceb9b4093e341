/* SPDX-License-Identifier: GPL-2.0 */
/* icnfwd's configuration. Reading it touches neither network nor files. */
#ifndef XECHO_ICN_CONFIG_H
#define XECHO_ICN_CONFIG_H

#include <linux/limits.h>
#include "icn/daemon/fib.h"
#include "icn/link/uri.h"
#include "lib/bucket.h"

struct name_list {
	unsigned int count;
	struct name *names;
};

/* A next hop, with what any of its route lines say about it. */
struct neighbour {
	struct uri uri;
	uint32_t mtu; /* or 0 */
	bool no_echo;
	struct peer *peer; /* set by peers_open() */
};

/* Whose TCP connections over loopback may be applications. */
enum tcp_apps {
	TCP_APPS_OFF,
	TCP_APPS_OWN_USER,
	TCP_APPS_ANY_USER,
};

struct config {
	struct name_list own, regions, borders;
	char key_path[PATH_MAX]; /* or empty */
	/* The name after which the key's file is called by default. */
	struct name key_stem;
	/*
	 * The warning about the first name whose label was taken as text, and
	 * the number of such names.
	 */
	struct error doubt;
	unsigned int doubts;

	unsigned int listener_count, allowed_count, peer_count;
	struct uri listeners[LISTENERS_MAX];
	struct ip_prefix allowed[ALLOWED_MAX];
	struct neighbour *peers;
	struct table *peer_index; /* from a URI to its place in @peers */
	struct prefixes *fib; /* of struct route */
	struct prefixes *strategies; /* of struct choice */
	uint32_t mtu; /* for UDP faces whose routes give none; or 0 */
	enum tcp_apps tcp_apps;

	struct rate sign_total, sign_per_face;
	int64_t label_lifetime; /* 0 is forever */
	size_t limits[LIMITS];
};

/* The configuration that is in force. */
extern const struct config *config;

/* With the defaults; NULL if out of memory. */
struct config *config_new(void);
void config_free(struct config *c);
/* Takes one line; a words_fn. */
int config_line(struct words *w, void *c);
bool config_listens_at(const struct config *c, const struct uri *uri);
/* Whether the "allow from" lines let @addr have a face. */
bool config_allows(const struct config *c, const union ip_addr *addr);

#endif
