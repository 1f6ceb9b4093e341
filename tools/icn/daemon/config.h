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

struct config {
	struct name_list own, regions, borders;
	char key_path[PATH_MAX]; /* or empty */

	unsigned int listener_count, allowed_count, peer_count;
	struct uri listeners[LISTENERS_MAX];
	struct ip_prefix allowed[ALLOWED_MAX];
	struct uri *peers;
	struct table *peer_index; /* from a URI to its place in @peers */
	uint32_t peer_faces[PEERS_MAX]; /* once in force */
	/* Next hops are places in @peers at first, and faces once in force. */
	struct fib *fib;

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
