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
	struct peer *peer; /* once in force */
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
	struct name
		key_stem; /* what the key's file is named after by default */
	/* The first name with a label that was taken as text, and their number. */
	struct error doubt;
	unsigned int doubts;

	unsigned int listener_count, allowed_count, peer_count;
	struct uri listeners[LISTENERS_MAX];
	struct ip_prefix allowed[ALLOWED_MAX];
	struct neighbour *peers;
	struct table *peer_index; /* from a URI to its place in @peers */
	struct prefixes *fib; /* of struct route */
	struct prefixes *strategies; /* of struct choice */
	uint32_t mtu; /* of UDP faces that have none of their own; or 0 */
	enum tcp_apps tcp_apps;

	struct rate sign_total, sign_per_face;
	int64_t label_lifetime; /* 0 is forever */
	size_t limits[LIMITS];
};

/* The one in force. */
extern const struct config *config;

/* With the defaults; NULL if out of memory. */
struct config *config_new(void);
void config_free(struct config *c);
/* Takes one line; a words_fn. */
int config_line(struct words *w, void *c);
bool config_listens_at(const struct config *c, const struct uri *uri);
/* Whether a stranger at @addr may have a face. */
bool config_allows(const struct config *c, const union ip_addr *addr);

#endif
