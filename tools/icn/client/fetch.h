/* SPDX-License-Identifier: GPL-2.0 */
/* Fetching forwarders' public keys by name, and keeping them for the run. */
#ifndef XECHO_ICN_FETCH_H
#define XECHO_ICN_FETCH_H

#include "icn/client/icnping.h"

/* The longest border prefix that is tried, in components. */
#define BORDER_MAX 8

/* A border leaves at least one component of the name pinged. */
static inline unsigned int border_limit(const struct ping *ping)
{
	return ping->name.count > BORDER_MAX ? BORDER_MAX :
					       ping->name.count - 1;
}

enum fetch_state {
	FETCH_IDLE, /* not asked for, or it failed */
	FETCH_PLAIN, /* asked for by its name */
	/* Asked for again, also behind each possible border prefix. */
	FETCH_WIDER,
	FETCH_DONE,
};

struct fetch {
	enum fetch_state state;
	struct key *key;
	/*
	 * If not 0, the key was found only with this many components of the
	 * name pinged in front of its name.
	 */
	unsigned int border;
	enum reason reason; /* of the first Nack, if there was one */
	bool unusable; /* something came, and it was no key */
	/* Private. */
	struct ping *ping;
	struct name name;
	unsigned int unanswered;
	struct event *timer;
};

typedef void (*fetched_fn)(struct ping *ping, const struct fetch *fetch);

/*
 * Returns the key of that name as FETCH_DONE, or else asks for it, and @done
 * follows either way within two timeouts. NULL if too many are on their way.
 */
const struct fetch *fetch_key(struct ping *ping, const struct name *name,
			      fetched_fn done);
/* Data or a Nack that answers no probe. */
void fetch_arrived(const struct packet *p);
void fetch_stop(void);

#endif
