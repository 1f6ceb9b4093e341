/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The routes that routing daemons have set. Each netlink socket owns one table,
 * which never changes: the socket fills a new one, and that takes its place. A
 * table is a hash of prefixes, so filling it takes time linear in its routes.
 */
#ifndef _XECHO_CLNP_LEARNED_H
#define _XECHO_CLNP_LEARNED_H

#include <linux/xecho_clnp.h>
#include <net/sock.h>

#include "core/line.h"

struct clnp_learned_route {
	/* Whole octets, and never a selector. */
	struct xecho_prefix prefix;
	/* The index of the next route in its bucket, plus 1; 0 at the end. */
	u32 next;
	/* 0 only for a discard route, which is then in the default domain. */
	int ifindex;
	struct xecho_hop hop;
	/* It covers only addresses in which a system ID follows the prefix. */
	bool area;
};

struct clnp_learned_table {
	struct rcu_head rcu;
	struct xecho_hash_key hash_key;
	/* A bit for each length, in octets, that some prefix has. */
	u32 lengths;
	u32 count;
	u32 total;
	u32 bucket_bits;
	/*
	 * Each bucket is the index of its first route plus 1, or 0. The buckets
	 * lie after the routes, in the same allocation.
	 */
	u32 *buckets;
	struct clnp_learned_route routes[];
};

struct clnp_route_owner {
	struct list_head list;
	struct sock *sk;
	u32 portid;
	/*
	 * The table in force, and the one being filled. Either may be NULL. An
	 * owner that has neither after a message is freed.
	 */
	struct clnp_learned_table __rcu *table;
	struct clnp_learned_table *draft;
	struct rcu_head rcu;
};

struct clnp_learned {
	/* Oldest first. Read under RCU. */
	struct list_head owners;
	/*
	 * Changes whenever a table in force does, so that dumps and cached
	 * flows can tell. Never 0.
	 */
	u32 seq;
	struct mutex mutex; /* for every change, and for dumps */
};

void clnp_learned_init(struct clnp_learned *learned);
void clnp_learned_destroy(struct clnp_learned *learned);
/* Forgets the routes of the closed sockets that had this netlink port ID. */
void clnp_learned_close(struct clnp_learned *learned, u32 portid);

/* The next four need the mutex. */

/* Finds or makes the owner for @sk. May return an ERR_PTR(). */
struct clnp_route_owner *clnp_learned_owner(struct clnp_learned *learned,
					    struct sock *sk, u32 portid);
/* Gives @owner an empty draft, with room for @total routes. */
int clnp_learned_begin(struct clnp_route_owner *owner, u32 total);
/* @draft must have room. Returns -E2BIG if the prefix has too many routes. */
int clnp_learned_add(struct clnp_learned_table *draft,
		     const struct clnp_learned_route *route);
/*
 * Ends the work on one message: drops the draft if that @failed, and puts it in
 * force if it is full. May free @owner.
 */
void clnp_learned_settle(struct clnp_learned *learned,
			 struct clnp_route_owner *owner, bool failed);

/* The route for exactly @prefix that follows @after, or the first. Needs RCU. */
const struct clnp_learned_route *
clnp_learned_next(const struct clnp_learned_table *table,
		  const struct xecho_prefix *prefix,
		  const struct clnp_learned_route *after);

#endif /* _XECHO_CLNP_LEARNED_H */
